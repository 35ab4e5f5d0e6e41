// The full sweep over n: charts, the table, and the cross table.

import type { Chart, Sweep, SweepRange, SweepStep } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Plot } from "../drawing/Plot.tsx";
import { residualChart } from "../drawing/ResidualPlot.tsx";
import { useJob } from "../solver/useJob.ts";
import { settings } from "../state/document.ts";
import { dataOptions, solvedText } from "../state/solution.ts";
import { millimetres, plain, significant, smallOf } from "../strings/format.ts";
import { t } from "../strings/index.ts";
import { Choice, NumberField } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { JobStatus } from "../ui/Status.tsx";
import type { PanelProps } from "./rows.ts";
import { SweptResult } from "./SweptResult.tsx";

const QUANTITIES = ["shifts", "errors", "published", "mu", "objective", "residuals"] as const;
/** Points or observations charted and tabled; the rest are in the library's own result. */
const MOST_SHOWN = 40;

type Quantity = (typeof QUANTITIES)[number];

interface Track {
  label: string;
  value: (step: SweepStep) => number;
}

function tracks(sweep: Sweep, quantity: Quantity, axes: [string, number][]): Track[] {
  const points = sweep.points.slice(0, MOST_SHOWN / axes.length);
  if (quantity === "mu") return [{ label: "μ", value: ({ mu }) => mu ?? 0 }];
  if (quantity === "objective") return [{ label: "Φ", value: ({ objective }) => objective }];
  if (quantity === "errors" || quantity === "published")
    return points.map((name, index) => ({
      label: `M ${name}`,
      value: (step) => (quantity === "errors" ? step.expectedErrors : step.positionErrors)[index] ?? 0,
    }));
  return points.flatMap((name, index) =>
    axes.map(([letter, axis]): Track => ({
      label: `Δ${letter} ${name}`,
      value: ({ shifts }) => shifts[index]?.[axis] ?? 0,
    })),
  );
}

function CrossTable({ sweep: { steps, crossTable } }: { sweep: Sweep }): VNode {
  const column = ({ n }: SweepStep, index: number): Column<number[]> => ({
    head: `m = ${plain(n)}`,
    cell: (row, rowIndex) =>
      rowIndex === index ? <b class="diagonal">{significant(row[index], 5)}</b> : significant(row[index], 5),
  });
  return (
    <DataTable
      caption={t("crossCaption")}
      rows={crossTable}
      columns={[{ head: "n", cell: (_, index) => plain(steps[index]?.n ?? 0) }, ...steps.map(column)]}
    />
  );
}

export function SweepPanel({ result }: PanelProps): VNode {
  const [range, setRange] = useState<SweepRange>({ from: 1, to: 3, step: 0.1 });
  const [quantity, setQuantity] = useState<Quantity>("shifts");
  const job = useJob("sweep", [solvedText.value, range, dataOptions.value]);
  const [sweep, cursor] = [job.value, result.loss ? undefined : settings.value.n];
  const axes: [string, number][] = [];
  if (result.points.some(({ sx }) => sx !== undefined)) axes.push([t("northward"), 0], [t("eastward"), 1]);
  if (result.points.some(({ sz }) => sz !== undefined)) axes.push(["z", 2]);
  const inMillimetres = ["shifts", "errors", "published"].includes(quantity);
  const isOfResults = result.model !== undefined && inMillimetres;

  const lines = sweep && !isOfResults ? tracks(sweep, quantity, axes) : [];
  const series = lines.map(({ label, value }, colour) => ({
    label,
    colour,
    points: (sweep?.steps ?? []).map((step): [number, number] => [
      step.n,
      value(step) * (inMillimetres ? 1000 : 1),
    ]),
  }));
  const chart: Chart =
    sweep && quantity === "residuals"
      ? residualChart(sweep, result)
      : { series, xLabel: "n", yLabel: t(`sweep.${quantity}`) };
  const residualColumn = (number: number, index: number): Column<SweepStep> => ({
    head: `v${number}`,
    cell: ({ residuals }) => smallOf(residuals[index], result.observations[number - 1]?.kind),
  });
  const columns =
    quantity === "residuals"
      ? (sweep?.observations.slice(0, MOST_SHOWN).map(residualColumn) ?? [])
      : lines
          .filter(() => inMillimetres)
          .map(({ label, value }): Column<SweepStep> => ({
            head: label,
            cell: (step) => millimetres(value(step)),
          }));
  return (
    <>
      <div class="row">
        {(["from", "to", "step"] as const).map((name) => (
          <NumberField
            key={name}
            label={t(`range.${name}`)}
            value={range[name]}
            onChange={(value) => setRange({ ...range, [name]: value })}
          />
        ))}
      </div>
      <Choice
        label={t("show")}
        value={quantity}
        choices={QUANTITIES.filter((name) => !result.model || (name !== "errors" && name !== "published"))}
        name={(name) => t(result.model && name === "shifts" ? "sweep.results" : `sweep.${name}`)}
        onChange={setQuantity}
      />
      <JobStatus job={job} />
      {sweep && isOfResults && <SweptResult steps={sweep.steps} cursor={cursor} />}
      {sweep && !isOfResults && (
        <>
          <Plot label={t(`sweep.${quantity}`)} chart={chart} cursor={cursor} />
          {(quantity === "published" || quantity === "mu") && <p class="hint">{t("why.published")}</p>}
          <DataTable
            id="sweep"
            caption={t(`sweep.${quantity}`)}
            rows={sweep.steps}
            columns={[
              { head: "n", cell: ({ n, converged }) => plain(n) + (converged ? "" : " ⚠") },
              { head: `μ ${t("short.published")}`, cell: ({ mu }) => significant(mu) },
              { head: "Φ", cell: ({ objective }) => significant(objective) },
              ...columns,
            ]}
          />
          <CrossTable sweep={sweep} />
          {sweep.crossTable.length > 0 && <p class="hint">{t("crossHint")}</p>}
        </>
      )}
    </>
  );
}
