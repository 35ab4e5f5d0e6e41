import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { LossPlot } from "../drawing/LossPlot.tsx";
import { configure, settings, withoutCompass } from "../state/document.ts";
import { robustLoss, tuning, TUNING_SLIDER } from "../state/loss.ts";
import { CHOICES, type Settings } from "../state/settings.ts";
import { result, solvedModel } from "../state/solution.ts";
import { t, term, type Key } from "../strings/index.ts";
import { Check, Choice, Menu, Slider } from "../ui/controls.tsx";

type Name = Exclude<keyof typeof CHOICES, "searchMethod">;

/** Settings whose first choice is to leave them unset. */
const OPTIONAL: Name[] = ["correlation", "multiCriteria", "scale", "lineWeights"];

const OF_NETWORKS: Name[] = [
  "method",
  "conditions",
  "recurrentForm",
  "correlation",
  "solver",
  "multiCriteria",
];

/** The published Newton iterations go with the parametric method alone, and they and the search with Lp alone. */
function conflicts(name: Name, value: string): Partial<Settings> {
  const lp = value === "auto" || value === "unset" ? {} : { loss: undefined, tuning: undefined };
  switch (name) {
    case "solver":
      return { method: undefined, multiCriteria: undefined, ...lp };
    case "multiCriteria":
      return { solver: undefined, lpWeights: undefined, ...lp, ...withoutCompass() };
    case "lpWeights":
      return { multiCriteria: undefined };
    case "method":
      return { solver: undefined, ...(value === "compass" && { n: 2, multiCriteria: undefined, ...lp }) };
    case "loss":
      // One loss's constant means nothing to another.
      return { solver: undefined, multiCriteria: undefined, tuning: undefined, ...withoutCompass() };
    default:
      return {};
  }
}

export function changeSetting(name: Name, value: string): void {
  configure({ ...conflicts(name, value), [name]: value === "unset" ? undefined : value });
}

export function Setting({ name }: { name: Name }): VNode | null {
  // One that is set stays within reach, for it may be what a typed model refuses.
  if (solvedModel.value && OF_NETWORKS.includes(name) && settings.value[name] === undefined) return null;
  const choices: readonly string[] = OPTIONAL.includes(name) ? ["unset", ...CHOICES[name]] : CHOICES[name];
  const suits = (choice: string): boolean =>
    choice !== "compass" ||
    settings.value.method === choice ||
    Boolean(result.value?.forms?.includes("traverse"));
  return (
    <Choice
      label={t(`setting.${name}`)}
      value={settings.value[name] ?? choices[0] ?? ""}
      choices={choices.filter(suits)}
      name={(choice) => t(`${name}.${choice}` as Key)}
      onChange={(choice) => changeSetting(name, choice)}
    />
  );
}

export function MethodSettings(): VNode {
  const { method, recurrentForm, twoGroup, byComponent, correlation, form, solver, multiCriteria, scale } =
    settings.value;
  const hasVectors = result.value?.observations[0]?.kind.startsWith("vector") ?? false;
  const [isOpen, setOpen] = useState(false);
  const isChanged = [
    robustLoss.value,
    method !== "parametric" && method,
    correlation,
    form === "published",
    solver !== "auto" && solver,
    multiCriteria,
    scale,
    byComponent,
    settings.value.lpWeights === "normalised",
    settings.value.lpAccuracy === "correlate",
    settings.value.lineWeights,
  ].some(Boolean);
  return (
    <Menu label={t("methodMenu") + (isChanged ? " •" : "")} onToggle={setOpen}>
      <Setting name="method" />
      {method === "recurrent" && <Setting name="recurrentForm" />}
      {(method === "conditions" || (method === "recurrent" && recurrentForm === "correlate")) && (
        <Setting name="conditions" />
      )}
      {method === "conditions" && (
        <Check label={t("twoGroup")} checked={twoGroup} onChange={(on) => configure({ twoGroup: on })} />
      )}
      <Setting name="correlation" />
      <Setting name="form" />
      <Setting name="solver" />
      <Setting name="multiCriteria" />
      {multiCriteria && (
        <Check
          label={t("searchToFour")}
          checked={settings.value.mostExponent === 4}
          onChange={(on) => configure({ mostExponent: on ? 4 : undefined })}
        />
      )}
      {!robustLoss.value && <Setting name="lpWeights" />}
      {!robustLoss.value && <Setting name="lpAccuracy" />}
      {settings.value.lineWeights && <Setting name="lineWeights" />}
      <Setting name="scale" />
      {(hasVectors || byComponent) && (
        <Check
          label={t("byComponent")}
          checked={byComponent}
          onChange={(on) => configure({ byComponent: on })}
        />
      )}
      <Setting name="loss" />
      {robustLoss.value && (
        <Slider
          label={term("tuning")}
          value={tuning.value}
          range={[TUNING_SLIDER.least, TUNING_SLIDER.most, TUNING_SLIDER.step]}
          onChange={(value) => configure({ tuning: value })}
        />
      )}
      {isOpen && result.value && !result.value.design && <LossPlot result={result.value} />}
    </Menu>
  );
}
