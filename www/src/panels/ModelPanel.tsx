// The results of a typed model: unknowns, functions, further rows and residuals.

import type { Adjustment, ObservationResult, ParameterResult, RowResult } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { settings } from "../state/document.ts";
import { dataOptions, solvedText } from "../state/solution.ts";
import { fixed, isAngular, plain, small, toError, typedSmall } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { DataTable } from "../ui/DataTable.tsx";
import { ResidualBar } from "../ui/ResidualBar.tsx";
import { BlunderSlider } from "./BlunderSlider.tsx";
import { foundFactor, observationRow, type PanelProps } from "./rows.ts";
import { WorkedStep, WorkedTable } from "./WorkedStep.tsx";

/** Of the working's tables, those that are results. */
const RESULT_TABLES = ["series-figures", "series-tests", "pairs-figures", "needed"];

type Estimated = Omit<ParameterResult, "resolution"> & { resolution?: number };

const errorOf = ({ sigma, expectedSigma }: Estimated): number => expectedSigma ?? sigma;

function Estimates(props: { id: string; caption: string; rows: Estimated[]; result: Adjustment }): VNode {
  const { model, quality } = props.result;
  return (
    <DataTable
      id={props.id}
      caption={props.caption}
      rows={props.rows}
      columns={[
        { head: term("quantity"), words: true, cell: ({ name }) => name },
        {
          head: term("value"),
          cell: (own) => toError(own.value, own.resolution ?? errorOf(own), own.angular),
        },
        { head: "m", hint: t("typedErrorHint"), cell: (own) => typedSmall(errorOf(own), own.angular) },
        {
          head: `± (${plain(100 * quality.confidence)} %)`,
          hint: t("intervalHint"),
          cell: (own) => typedSmall(errorOf(own) * (model?.intervalFactor ?? 1), own.angular),
        },
      ]}
    />
  );
}

/** Each value on a line of its own, for a point's three coordinates and their errors would not fit on one. */
function furtherValues(rows: RowResult[]): Estimated[] {
  return rows.flatMap((row) => row.values.map((own) => ({ ...own, name: `${own.name}[${row.name}]` })));
}

/** A propagation is shown whole. Of a series the working is left to its own tab. */
function Analysis({ result: { model, functions, redundancy, parameters } }: PanelProps): VNode {
  const hasAny = model?.sort !== "general" || functions.length > 0;
  const options = { ...dataOptions.value, confidence: settings.value.confidence };
  const job = useJob("forms", hasAny ? [solvedText.value, options] : undefined);
  const isPropagation = redundancy === 0 && parameters.length === 0;
  const shown = useMemo(() => {
    const steps = hasAny ? (job.value ?? []) : [];
    if (isPropagation)
      return steps.map((step, index) => <WorkedStep key={index} step={step} number={index + 1} />);
    const tables = steps.flatMap((step) => step.tables).filter(({ id }) => RESULT_TABLES.includes(id));
    return tables.map((table, index) => <WorkedTable key={index} table={table} heading="" />);
  }, [job.value, hasAny, isPropagation]);
  return (
    <div id="analysis" class="steps">
      {shown}
    </div>
  );
}

function Residuals({ result }: PanelProps): VNode {
  const { observations, loss } = result;
  const sizeOf = ({ sigma, assumed }: ObservationResult): number =>
    sigma * (assumed ? foundFactor(result) : 1);
  const inSigmas = (own: ObservationResult): number => (own.residual ?? 0) / sizeOf(own);
  const largest = useMemo(
    () =>
      observations.reduce((most, own) => (own.excluded ? most : Math.max(most, Math.abs(inSigmas(own)))), 1),
    [result],
  );
  const residual = (own: ObservationResult): string =>
    isAngular(own.kind) ? small(own.residual, true) : toError(own.residual ?? 0, sizeOf(own), false);
  return (
    <DataTable
      id="residuals"
      caption={t("residuals")}
      rows={observations}
      rowProps={({ excluded }, index) => observationRow(index + 1, excluded)}
      columns={[
        { head: term("quantity"), words: true, cell: ({ name }) => name },
        { head: "v", hint: t("residualHint"), cell: residual },
        { head: "", cell: (own) => <ResidualBar part={inSigmas(own) / largest} /> },
        loss !== undefined && { head: "g", hint: t("weightHint"), cell: (own) => fixed(own.robustWeight, 2) },
        { head: term("adjusted"), cell: (own) => toError(own.adjusted, sizeOf(own), isAngular(own.kind)) },
        { head: t("share"), hint: t("redundancyHint"), cell: ({ redundancy }) => fixed(redundancy, 2) },
      ]}
    />
  );
}

export function ModelPanel({ result }: PanelProps): VNode {
  const { parameters, functions, model, redundancy } = result;
  // The one unknown of a series is the mean at n = 2 alone.
  const unknowns = parameters.map((own, index) =>
    model?.sort === "series" && index === 0 ? { ...own, name: term("figure.estimate") } : own,
  );
  const further = useMemo(() => furtherValues(model?.rows ?? []), [model]);
  return (
    <>
      <Estimates id="parameters" caption={term("table.parameters")} rows={unknowns} result={result} />
      <Estimates id="functions" caption={term("table.functions")} rows={functions} result={result} />
      <Estimates id="further-rows" caption={term("table.rows")} rows={further} result={result} />
      <Analysis result={result} />
      {redundancy > 0 && <Residuals result={result} />}
      {redundancy > 0 && <BlunderSlider result={result} />}
    </>
  );
}
