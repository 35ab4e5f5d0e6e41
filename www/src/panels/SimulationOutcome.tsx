// What a simulation found: a table of the methods, their errors against n, and the scatter of one result.

import type { Contender, SimulatedMethod, SimulatedPoint, SimulatedResult } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Plot } from "../drawing/Plot.tsx";
import { fixed, millimetres, plain, typedSmall } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { Choice } from "../ui/controls.tsx";
import { DataTable } from "../ui/DataTable.tsx";

type Errors = Pick<SimulatedMethod, "trueError" | "expectedError" | "reportedError">;

export function nameOf({ n, loss, tuning, form, multiCriteria, ignoreCorrelation }: Contender): string {
  if (loss && loss !== "lp")
    return t(`loss.${loss}`) + (typeof tuning === "number" ? `, c = ${plain(tuning)}` : "");
  if (multiCriteria) return t("contender.searched");
  return form === "published"
    ? t("contender.published")
    : ignoreCorrelation
      ? t("contender.independent")
      : `n = ${plain(n ?? 2)}`;
}

function PointScatter({ point }: { point: SimulatedPoint }): VNode {
  return (
    <>
      <Plot
        square
        label={t("scatterHint")}
        chart={{
          xLabel: t("east"),
          yLabel: `${term("plot.north")}, ${term("unit.mm")}`,
          series: [
            { mark: "cloud", points: point.scatter.map(([north, east]) => [east * 1000, north * 1000]) },
          ],
          ellipses: [1000, 2448].map((factor) => ({
            ...point.predicted,
            a: point.predicted.a * factor,
            b: point.predicted.b * factor,
          })),
        }}
      />
      <p class="hint">{t("scatterHint")}</p>
    </>
  );
}

/** The errors in order, against the part of the trials that have less. */
function ResultScatter({ result: { name, scatter } }: { result: SimulatedResult }): VNode {
  const points = scatter
    .toSorted((a, b) => a - b)
    .map((error, rank): [number, number] => [error, (100 * (rank + 0.5)) / scatter.length]);
  return (
    <Plot
      label={t("errorsBelow")}
      chart={{ xLabel: `Δ${name}`, yLabel: t("errorsBelow"), series: [{ points }] }}
    />
  );
}

export function Outcome({ methods }: { methods: SimulatedMethod[] }): VNode {
  const plainLp = methods.filter(({ method }) => nameOf(method).startsWith("n ="));
  const [chosen, setChosen] = useState(
    Math.max(
      0,
      plainLp.findIndex(({ method }) => method.n === 2),
    ),
  );
  const [name, setName] = useState("");
  const shown = methods[chosen] ?? methods[0];
  const point = shown?.points.find((own) => own.name === name) ?? shown?.points[0];
  // The results of a typed model are in units of their own, so one is shown at a time.
  const result = shown?.results?.find((own) => own.name === name) ?? shown?.results?.[0];
  const errorsOf = (method: SimulatedMethod): Errors =>
    method.results?.find((own) => own.name === result?.name) ?? method;
  const written = (error: number | undefined): string =>
    result ? typedSmall(error, result.angular) : millimetres(error);
  const against = (error: keyof Errors): [number, number][] =>
    plainLp.map((own) => [own.method.n ?? 2, (errorsOf(own)[error] ?? 0) * (point ? 1000 : 1)]);
  const caption = result ? t("errorOfResult", { name: result.name }) : t("simulationCaption");
  const choice = shown && (
    <Choice
      label={point ? t("scatterOf", { method: nameOf(shown.method) }) : term("quantity")}
      value={(point ?? result)?.name ?? ""}
      choices={(shown.results ?? shown.points).slice(0, 500).map((own) => own.name)}
      name={String}
      onChange={setName}
    />
  );
  if (!point && !result) return <p class="hint">{t("noUnknownsToSweep")}</p>;
  return (
    <>
      {result && choice}
      <DataTable
        id="simulation"
        caption={caption}
        rows={methods}
        rowProps={(own, index) => ({
          class: own === shown ? "chosen" : undefined,
          onClick: () => setChosen(index),
        })}
        columns={[
          {
            head: t("setting.method"),
            words: true,
            cell: (own) => (
              <button class="link" aria-pressed={own === shown}>
                {nameOf(own.method)}
              </button>
            ),
          },
          { head: t("trueError"), cell: (own) => written(errorsOf(own).trueError) },
          { head: t("expectedError"), cell: (own) => written(errorsOf(own).expectedError) },
          { head: t("reportedError"), cell: (own) => written(errorsOf(own).reportedError) },
          {
            head: t("ratio"),
            hint: t("ratioHint"),
            cell: (own) =>
              errorsOf(own).trueError > 0 && fixed(errorsOf(own).reportedError / errorsOf(own).trueError, 2),
          },
          methods.some(({ failures }) => failures > 0) && {
            head: t("failures"),
            cell: ({ failures }) => failures,
          },
        ]}
      />
      <p class="hint">{t("simulationKey")}</p>
      {plainLp.length > 1 && (
        <Plot
          label={caption}
          chart={{
            xLabel: "n",
            // Or a reported error many times too large would press the other two curves into one.
            logY: plainLp.map(errorsOf).some(({ trueError, reportedError }) => reportedError > 4 * trueError),
            yLabel: point ? `M, ${term("unit.mm")}` : caption,
            series: [
              { label: t("trueError"), points: against("trueError") },
              { label: t("expectedError"), colour: 2, points: against("expectedError") },
              { label: t("reportedError"), colour: 1, mark: "dashed", points: against("reportedError") },
            ],
          }}
        />
      )}
      {point && choice}
      {point && <PointScatter point={point} />}
      {result && <ResultScatter result={result} />}
    </>
  );
}
