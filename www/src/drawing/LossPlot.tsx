// ρ and ψ of the result's loss, with its residuals on them as dots.

import { lossCurves, type Adjustment, type Chart, type ObservationResult, type Series } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { pointed } from "../state/focus.ts";
import { language } from "../state/preferences.ts";
import { t } from "../strings/index.ts";
import { Plot } from "./Plot.tsx";

/** On each side of zero. */
const SAMPLES = 80;
/** In σ. A gross blunder would press the bend of the curves into a line, so it stands at the edge. */
const FARTHEST = 30;
const MOST_LARGE_DOTS = 100;

type Curve = "rho" | "psi";
/** A residual in units of σ, and its exponent. */
type Dot = [z: number, n: number];

function dotsOf(observations: ObservationResult[]): Dot[] {
  return observations
    .filter(({ held, excluded }) => !held && !excluded)
    .map(({ residual, sigma, exponent }) => [(residual ?? 0) / sigma, exponent]);
}

function charts({ observations, loss, tuning }: Adjustment, lit: number[]): Chart[] {
  const dots = dotsOf(observations);
  const largest = dots.reduce((most, [z]) => Math.max(most, Math.abs(z)), 0);
  const reach = Math.ceil(Math.max(3, 1.25 * (tuning ?? 0), Math.min(FARTHEST, 1.05 * largest)));
  const series = (own: Dot[], look: Series): Record<Curve, Series> => {
    // Thousands of dots would only cover one another.
    const apart = [
      ...new Map(own.map(([z, n]) => [`${Math.round((z / reach) * 200)} ${n}`, [z, n] as Dot])).values(),
    ];
    const places = apart.map(([z]) => Math.max(-reach, Math.min(reach, z)));
    const values = lossCurves(places, { loss, tuning, n: apart.map(([, n]) => n) });
    const on = (curve: Curve): Series => ({
      ...look,
      points: places.map((z, index) => [z, values[curve][index] ?? 0]),
    });
    return { rho: on("rho"), psi: on("psi") };
  };
  // Where the exponents differ, the curve is that of the middle one.
  const n = dots.map(([, own]) => own).sort((a, b) => a - b)[dots.length >> 1] ?? 2;
  const samples = Array.from({ length: 2 * SAMPLES + 1 }, (_, index): Dot => [
    (index / SAMPLES - 1) * reach,
    n,
  ]);
  const layers = [
    series(samples, {}),
    series(dots, { mark: dots.length > MOST_LARGE_DOTS ? "cloud" : "dots", colour: 1 }),
    series(dotsOf(lit.flatMap((number) => observations[number - 1] ?? [])), { mark: "dots", colour: 2 }),
  ];
  const beyond = dots.filter(([z]) => Math.abs(z) > reach).length;
  return (["rho", "psi"] as const).map((curve) => ({
    series: layers.map((layer) => layer[curve]),
    yLabel: t(curve) + (curve === "psi" && beyond > 0 ? t("offScale", { count: beyond }) : ""),
  }));
}

export function LossPlot({ result }: { result: Adjustment }): VNode {
  const lit = pointed.value.observations;
  const both = useMemo(() => charts(result, lit ?? []), [result, lit, language.value]);
  return (
    <div class="plot pair">
      {both.map((chart, index) => (
        <Plot key={index} label={`${chart.yLabel ?? ""}. ${t("lossChart")}`} chart={chart} />
      ))}
    </div>
  );
}
