// A seeded simulation: the true error of each method beside the expected one and the one that it reports.

import type { Contender, ErrorLaw, LossName, SimulationPlan } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useRunner } from "../solver/useJob.ts";
import { settings } from "../state/document.ts";
import { robustLoss } from "../state/loss.ts";
import { dataOptions, solvedModel, solvedText } from "../state/solution.ts";
import { t } from "../strings/index.ts";
import { Check, Choice, NumberField } from "../ui/controls.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { Setting } from "./MethodSettings.tsx";
import { nameOf, Outcome } from "./SimulationOutcome.tsx";

const LAWS: ErrorLaw[] = ["normal", "laplace", "uniform", "blunders"];
const EXPONENTS = [1, 1.5, 2, 2.5, 3];
const EXTRAS = ["huber", "tukey", "danish", "published", "independent", "searched"] as const;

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
  const all = [...EXPONENTS, ...EXTRAS].filter((key) => key !== "searched" || !solvedModel.value);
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
