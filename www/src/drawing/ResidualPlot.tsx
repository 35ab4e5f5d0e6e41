// Under the slider: every residual against n, or on the curves of a robust loss.

import type { Adjustment, Chart, Sweep } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { settings } from "../state/document.ts";
import { pointed } from "../state/focus.ts";
import { robustLoss } from "../state/loss.ts";
import { angleUnit, language } from "../state/preferences.ts";
import { result } from "../state/solution.ts";
import { liveSweep, sweepFault } from "../state/sweep.ts";
import { isAngular, smallUnit } from "../strings/format.ts";
import { cause, t } from "../strings/index.ts";
import { LossPlot } from "./LossPlot.tsx";
import { Plot } from "./Plot.tsx";

/** In their own unit if they share one, and in units of σ otherwise. */
export function residualChart(sweep: Sweep, { observations }: Adjustment): Chart {
  const sorts = new Set(observations.filter(({ held }) => !held).map(({ kind }) => isAngular(kind)));
  const hasUnit = sorts.size === 1 && observations.every(({ kind, held }) => held || kind !== "quantity");
  const unit = hasUnit ? smallUnit(sorts.has(true)) : undefined;
  const series = sweep.observations.map((number, index) => {
    const own = observations[number - 1];
    const size = unit?.size ?? (own && !own.held ? own.sigma : 1);
    const points = sweep.steps.map(({ n, residuals }): [number, number] => [
      n,
      Number(((residuals[index] ?? 0) / size).toFixed(own?.assumed ? 9 : 4)),
    ]);
    return { label: `v${number}`, colour: number - 1, points };
  });
  return { series, xLabel: "n", yLabel: `${t("residuals")}, ${unit?.name ?? "v/σ"}` };
}

export function ResidualPlot(): VNode {
  const sweep = liveSweep.value;
  const base = useMemo(
    () => sweep && result.peek() && residualChart(sweep, result.peek() as Adjustment),
    [sweep, language.value, angleUnit.value],
  );
  const lit = pointed.value.observations;
  const chart = useMemo(() => {
    const series = base?.series?.map((own, index) => ({
      ...own,
      lit: lit?.includes(sweep?.observations[index] ?? 0),
    }));
    return base && { ...base, series };
  }, [base, lit]);
  if (robustLoss.value && result.value && !result.value.design) return <LossPlot result={result.value} />;
  if (!chart) return <p class="plot hint">{sweepFault.value && cause(sweepFault.value)}</p>;
  const { n, multiCriteria } = settings.value;
  return <Plot label={t("residualChart")} chart={chart} cursor={multiCriteria ? undefined : n} />;
}
