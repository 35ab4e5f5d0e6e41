// A seeded simulation: the true error of each method beside the expected one and the one that it reports.

import type { Contender, ErrorLaw, LossName, SimulatedMethod, SimulationPlan } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Plot } from "../drawing/Plot.tsx";
import { useRunner } from "../solver/useJob.ts";
import { settings } from "../state/document.ts";
import { robustLoss } from "../state/loss.ts";
import { dataOptions, solvedText } from "../state/solution.ts";
import { fixed, millimetres, plain } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { Check, Choice, NumberField } from "../ui/controls.tsx";
import { DataTable } from "../ui/DataTable.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { Setting } from "./MethodSettings.tsx";

const LAWS: ErrorLaw[] = ["normal", "laplace", "uniform", "blunders"];
const EXPONENTS = [1, 1.5, 2, 2.5, 3];
const EXTRAS = ["huber", "tukey", "danish", "published", "independent", "searched"] as const;

function nameOf({ n, loss, tuning, form, multiCriteria, ignoreCorrelation }: Contender): string {
  if (loss && loss !== "lp")
    return t(`loss.${loss}`) + (typeof tuning === "number" ? `, c = ${plain(tuning)}` : "");
  if (multiCriteria) return t("contender.searched");
  return form === "published"
    ? t("contender.published")
    : ignoreCorrelation
      ? t("contender.independent")
      : `n = ${plain(n ?? 2)}`;
}

function Outcome({ methods }: { methods: SimulatedMethod[] }): VNode {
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
  const against = (error: "trueError" | "expectedError" | "reportedError"): [number, number][] =>
    plainLp.map((own) => [own.method.n ?? 2, (own[error] ?? 0) * 1000]);
  return (
    <>
      <DataTable
        id="simulation"
        caption={t("simulationCaption")}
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
          { head: t("trueError"), cell: ({ trueError }) => millimetres(trueError) },
          { head: t("expectedError"), cell: ({ expectedError }) => millimetres(expectedError) },
          { head: t("reportedError"), cell: ({ reportedError }) => millimetres(reportedError) },
          {
            head: t("ratio"),
            hint: t("ratioHint"),
            cell: ({ trueError, reportedError }) => trueError > 0 && fixed(reportedError / trueError, 2),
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
          label={t("simulationCaption")}
          chart={{
            xLabel: "n",
            // Or a reported error many times too large would press the other two curves into one.
            logY: plainLp.some(({ trueError, reportedError }) => reportedError > 4 * trueError),
            yLabel: `M, ${term("unit.mm")}`,
            series: [
              { label: t("trueError"), points: against("trueError") },
              { label: t("expectedError"), colour: 2, points: against("expectedError") },
              { label: t("reportedError"), colour: 1, mark: "dashed", points: against("reportedError") },
            ],
          }}
        />
      )}
      {shown && point && (
        <>
          <Choice
            label={t("scatterOf", { method: nameOf(shown.method) })}
            value={point.name}
            choices={shown.points.slice(0, 500).map((own) => own.name)}
            name={String}
            onChange={setName}
          />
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
      )}
    </>
  );
}

export function SimulationPanel(): VNode {
  const [plan, setPlan] = useState<SimulationPlan>({
    trials: 1000,
    seed: 1,
    errors: "normal",
    blunderRate: 0.05,
    blunderSize: 10,
  });
  const [chosen, setChosen] = useState<(number | (typeof EXTRAS)[number])[]>([
    ...EXPONENTS,
    ...(robustLoss.value ? [robustLoss.value] : []),
  ]);
  const [job, simulate] = useRunner("simulate");
  const robust = (loss: LossName): Contender => ({
    loss,
    tuning: loss === robustLoss.value ? settings.value.tuning : undefined,
  });
  const extras = {
    huber: robust("huber"),
    tukey: robust("tukey"),
    danish: robust("danish"),
    published: { form: "published" },
    independent: { ignoreCorrelation: true },
    searched: { multiCriteria: settings.value.multiCriteria ?? "max-m" },
  } as const;
  const contender = (key: (typeof chosen)[number]): Contender =>
    typeof key === "number" ? { n: key } : extras[key];
  const all = [...EXPONENTS, ...EXTRAS];
  const field = (name: "trials" | "seed" | "blunderRate" | "blunderSize"): VNode => (
    <NumberField
      label={t(`plan.${name}`)}
      value={plan[name]}
      onChange={(value) => setPlan({ ...plan, [name]: value })}
    />
  );
  const methods = all.filter((key) => chosen.includes(key)).map(contender);
  const [source, rest] = [solvedText.value, JSON.stringify([plan, methods, dataOptions.value])];
  const [ran, setRan] = useState({ source, rest, before: job.value });
  const run = (): void => {
    setRan({ source, rest, before: job.value });
    simulate(source, { ...plan, methods }, dataOptions.value);
  };
  const isCurrent = ran.source === source && ran.rest === rest;
  return (
    <>
      {!job.value && <p class="hint">{t("simulationHint")}</p>}
      <div class="row">
        <Choice
          label={t("plan.errors")}
          value={plan.errors ?? "normal"}
          choices={LAWS}
          name={(law) => t(`law.${law}`)}
          onChange={(errors) => setPlan({ ...plan, errors })}
        />
        {field("trials")}
        {field("seed")}
        {plan.errors === "blunders" && (
          <>
            {field("blunderRate")}
            {field("blunderSize")}
          </>
        )}
        <Setting name="correlation" />
      </div>
      <div class="row">
        {all.map((key) => (
          <Check
            key={key}
            label={nameOf(contender(key))}
            checked={chosen.includes(key)}
            onChange={(on) => setChosen(on ? [...chosen, key] : chosen.filter((other) => other !== key))}
          />
        ))}
        <button class="primary" disabled={chosen.length === 0} onClick={run}>
          {t("run")}
        </button>
      </div>
      <JobStatus job={job} />
      {job.value && !isCurrent && <p class="messages warning">{t("runAgain")}</p>}
      {job.value && (
        <section class={isCurrent && job.value !== ran.before ? undefined : "outdated"}>
          <Outcome methods={job.value} />
        </section>
      )}
    </>
  );
}
