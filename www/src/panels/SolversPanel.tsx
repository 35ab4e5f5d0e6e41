// The default solver beside the two published Newton iterations, on the same data.

import type { Adjustment, Pass, Solver } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Plot } from "../drawing/Plot.tsx";
import { useJob, type Job } from "../solver/useJob.ts";
import { configure, settings } from "../state/document.ts";
import { dataOptions, isInDegrees, solvedText } from "../state/solution.ts";
import { fixed, millimetres, significant } from "../strings/format.ts";
import { t } from "../strings/index.ts";
import { Choice, NumberField } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { Setting } from "./MethodSettings.tsx";

const PLOTTED_STEPS = 30;

function useSolver(solver: Solver): Job<Adjustment> & { solver: Solver } {
  const { n, delta } = settings.value;
  // Solutions are compared in metres.
  const coordinates = isInDegrees.value ? "geocentric" : undefined;
  return {
    solver,
    ...useJob("adjust", [solvedText.value, { ...dataOptions.value, n, solver, delta, coordinates }]),
  };
}

function farthest(own: Adjustment, best: Adjustment | undefined): number {
  const apart = ({ x = 0, y = 0, z = 0 }: Adjustment["points"][number], index: number): number => {
    const other = best?.points[index];
    return Math.hypot(x - (other?.x ?? x), y - (other?.y ?? y), z - (other?.z ?? z));
  };
  return own.points.map(apart).reduce((most, length) => Math.max(most, length), 0);
}

export function SolversPanel(): VNode {
  const [auto, analytic, numerical] = [
    useSolver("auto"),
    useSolver("newton-analytic"),
    useSolver("newton-numerical"),
  ];
  const [traced, setTraced] = useState<"newton-analytic" | "newton-numerical">("newton-analytic");
  const solved = [auto, analytic, numerical].flatMap(({ solver, value, errors }) =>
    value && errors.length === 0 ? [{ solver, value }] : [],
  );
  const shown = solved.find(({ solver }) => solver === traced)?.value;
  const length = Math.min(PLOTTED_STEPS, Math.max(2, ...solved.map(({ value }) => value.trace.length)));
  const series = solved.map(({ solver, value: { trace, objective } }, colour) => ({
    label: t(`solverShort.${solver}`),
    colour,
    mark: solver === "auto" ? ("dashed" as const) : ("line" as const),
    points:
      solver === "auto"
        ? [0, length - 1].map((step): [number, number] => [step, objective])
        : trace.slice(0, length).map((pass, step): [number, number] => [step, pass.objective]),
  }));
  const coordinate = (head: string, column: number): Column<Pass> => ({
    head,
    cell: (_, row) => fixed(shown?.newton?.values[row]?.[column], 3),
  });
  const { delta = 0.01 } = settings.value;
  return (
    <>
      <div class="fields">
        <Setting name="correlation" />
        <Setting name="form" />
        <NumberField
          label={t("delta")}
          placeholder={t("automatic")}
          value={typeof delta === "number" ? delta : undefined}
          onChange={(value) => configure({ delta: value ?? "auto" })}
        />
      </div>
      <JobStatus job={auto.errors.length > 0 ? auto : numerical} />
      <DataTable
        id="solvers"
        caption={t("solversCaption")}
        rows={solved}
        columns={[
          { head: t("setting.solver"), words: true, cell: ({ solver }) => t(`solverShort.${solver}`) },
          {
            head: t("outcome"),
            words: true,
            cell: ({ value }) =>
              t(`outcome.${value.newton?.outcome ?? (value.converged ? "converged" : "wandering")}`),
          },
          { head: t("steps"), cell: ({ value }) => value.trace.reduce((sum, { steps }) => sum + steps, 0) },
          { head: "Φ", cell: ({ value }) => significant(value.objective, 6) },
          {
            head: t("offBy"),
            hint: t("offByHint"),
            cell: ({ value }) => millimetres(farthest(value, auto.value)),
          },
        ]}
      />
      <Plot label={t("solversChart")} chart={{ series, xLabel: t("step"), yLabel: "Φ", logY: true }} />
      <Choice
        label={t("traceOf")}
        value={traced}
        choices={["newton-analytic", "newton-numerical"] as const}
        name={(name) => t(`solver.${name}`)}
        onChange={setTraced}
      />
      <DataTable
        caption={t("tab.trace")}
        rows={shown?.trace ?? []}
        columns={[
          { head: t("step"), cell: (_, row) => row },
          { head: "Φ", cell: ({ objective }) => significant(objective, 6) },
          ...(shown?.newton?.unknowns.slice(0, 24).map(coordinate) ?? []),
        ]}
      />
    </>
  );
}
