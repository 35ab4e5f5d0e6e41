// Variants of the network for a class: sheets with links, the answer key, and the marking.

import { signal } from "@preact/signals";
import type { Handouts, Message } from "korrelat";
import type { VNode } from "preact";
import { download, fileName } from "../files.ts";
import { useLane } from "../solver/useJob.ts";
import { configure, settings } from "../state/document.ts";
import { linkTo, pageAddress } from "../state/link.ts";
import { EXERCISE_METHODS, type Settings } from "../state/settings.ts";
import { dataOptions, intersection, onEllipsoid, result, solvedText } from "../state/solution.ts";
import { pageMessage, t, term } from "../strings/index.ts";
import { Check, Choice, NumberField, TextInput } from "../ui/controls.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { ClassMarks } from "./ClassMarks.tsx";

type Plan = NonNullable<Settings["exercisePlan"]>;

/** Kept while other tabs are open, and shown only for what it was made from. */
const made = signal<{ from: string; handouts?: Handouts; links?: string[]; errors: Message[] } | undefined>(
  undefined,
);

function Downloads({ handouts, links, seed }: { handouts: Handouts; links: string[]; seed: number }): VNode {
  const list = links.map((link, index) => `${term("variant")} ${index + 1}\t${link}\n`).join("");
  const files = [
    [term("exercise-sheets"), handouts.sheets, "sheets.html"],
    [term("answer-key"), handouts.key, "key.html"],
    ["Moodle XML", handouts.moodle, "moodle.xml"],
    [t("linkList"), list, "links.txt"],
  ] as const;
  return (
    <>
      <div class="row">
        {files.map(([label, content, ending]) => (
          <button key={ending} onClick={() => download(content, fileName(`${seed}.${ending}`))}>
            ↓ {label}
          </button>
        ))}
      </div>
      <p class="row variants">
        {links.map((link, index) => (
          <a key={link} href={link} target="_blank" rel="noreferrer">
            {term("variant")} {index + 1}
          </a>
        ))}
      </p>
    </>
  );
}

export function ExercisesPanel(): VNode {
  const lane = useLane();
  const { count = 30, seed = 1, blunder = false, address = "", ...kept } = settings.value.exercisePlan ?? {};
  const hasMethods = !onEllipsoid.value && !result.value?.model;
  const methods = EXERCISE_METHODS.filter(
    (own) => own !== "compass" || result.value?.forms?.includes("traverse"),
  );
  const method = methods.find((own) => own === kept.method && hasMethods) ?? "conditions";
  const change = (changes: Plan): void =>
    configure({ exercisePlan: { count, seed, blunder, method, address, ...changes } });
  const [source, options, plan] = [
    solvedText.value,
    // A sheet states its own weights.
    { ...dataOptions.value, blunder: undefined, lineWeights: undefined, weightConstant: undefined },
    { count, seed, blunder, method },
  ];
  const site = address.trim().replace(/#.*/, "") || pageAddress();
  const from = JSON.stringify([plan, options, site]) + source;
  const make = async (): Promise<void> => {
    if (!/^(https?|file):\/\/\S+$/.test(site)) {
      made.value = { from, errors: [pageMessage("badAddress")] };
      return;
    }
    const variants = await lane.run("variants", source, plan, options);
    const opened: Settings = onEllipsoid.value
      ? { n: 2, exercise: true, exerciseUnit: options.angleUnit }
      : {
          n: 2,
          method,
          toleranceFactor: options.toleranceFactor,
          exercise: true,
          exerciseUnit: options.angleUnit,
        };
    const links = await Promise.all(
      variants?.value?.map(({ text }) => linkTo({ text, settings: opened }, site)) ?? [],
    );
    const printed = variants?.value && (await lane.run("handouts", source, { ...plan, links }, options));
    made.value = { from, handouts: printed?.value, links, errors: printed?.errors ?? variants?.errors ?? [] };
  };
  const own = made.value?.from === from ? made.value : undefined;
  if ((intersection.value ?? result.value)?.redundancy === 0 && !result.value?.model)
    return <p class="hint">{t("nothingToAdjust")}</p>;
  return (
    <>
      <p class="hint">{t("exercisesHint")}</p>
      <div class="row">
        <NumberField label={t("variantCount")} value={count} onChange={(typed) => change({ count: typed })} />
        <NumberField label={t("plan.seed")} value={seed} onChange={(typed) => change({ seed: typed })} />
        <Check label={t("withBlunder")} checked={blunder} onChange={(on) => change({ blunder: on })} />
      </div>
      {hasMethods && (
        <Choice
          label={t("solvedBy")}
          value={method}
          choices={methods}
          name={(own) => t(`solvedBy.${own}`)}
          onChange={(own) => change({ method: own })}
        />
      )}
      <label class="field">
        <span>{t("linksLeadTo")}</span>
        <TextInput
          class="grow"
          inputMode="url"
          placeholder={pageAddress()}
          value={address}
          onCommit={(typed) => change({ address: typed })}
        />
      </label>
      {/^(file:|https?:\/\/(localhost|127\.0\.0\.1)\b)/.test(site) && <p class="task">{t("localLinks")}</p>}
      <button class="primary" onClick={() => void make()}>
        {t("makeVariants")}
      </button>
      <JobStatus job={{ lane, errors: own?.errors ?? [] }} />
      {own?.handouts && <Downloads handouts={own.handouts} links={own.links ?? []} seed={seed} />}
      <ClassMarks source={source} plan={plan} options={options} />
    </>
  );
}
