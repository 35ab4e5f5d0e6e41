// Where a precision is not stated: a field for each σ that is lacking, or a class of work that gives them all.

import type { Message, Section } from "korrelat";
import type { VNode } from "preact";
import { settingWord } from "../examples.ts";
import { applyEdit } from "../state/document.ts";
import { warnings } from "../state/solution.ts";
import { t, term } from "../strings/index.ts";
import { Choice, TextInput } from "../ui/controls.tsx";
import { classWord, suitableClasses, type Class } from "./classes.ts";

/** By the word that the `sigma` line takes. */
const SECTIONS: Partial<Record<string, Section>> = {
  angle: "angles",
  direction: "directions",
  azimuth: "azimuths",
  distance: "distances",
  "slope-distance": "slope-distances",
  zenith: "zenith-angles",
  "zenith-angle": "zenith-angles",
  levelling: "levelling",
  vector: "vectors",
  coordinate: "coordinates",
};
const ANGULAR = ["angle", "direction", "azimuth", "zenith", "zenith-angle"];

function kindsLackedIn({ code, args }: Message): string[] {
  if (code === "no-precision") return args.kinds?.split(/, */) ?? [];
  return code === "default-precision" ? [args.kind?.replace(/-[xyz]$/, "") ?? ""] : [];
}

function SigmaField({ kind }: { kind: string }): VNode {
  const name = t(`section.${SECTIONS[kind] ?? "angles"}`);
  const unit = ANGULAR.includes(kind) ? "″" : kind === "levelling" ? t("perKilometre") : term("unit.mm");
  const set = (value: string): void => {
    if (value.trim() !== "") applyEdit({ action: "set-sigma", kind: settingWord(kind), value });
  };
  return (
    <label class="field">
      <span>
        {name}, {t("field.precision")}
      </span>
      <TextInput class="number" value="" onCommit={set} />
      {unit}
    </label>
  );
}

/** `reason` says what is withheld here for want of a precision. */
export function PrecisionOffer({ reason }: { reason?: string }): VNode | null {
  const lacking = [...new Set(warnings.value.flatMap(kindsLackedIn))].filter((kind) => SECTIONS[kind]);
  if (lacking.length === 0) return null;
  const classes = suitableClasses(
    lacking.some((kind) => /^(angle|direction|azimuth|.*distance)$/.test(kind)),
    lacking.includes("levelling"),
  );
  const choose = (name: Class | ""): void => {
    if (name) applyEdit({ action: "set-class", name: classWord(name) });
  };
  return (
    <div class="precision-offer" role="group" aria-label={t("setPrecision")}>
      {reason && <p>{reason}</p>}
      <div class="row">
        {lacking.map((kind) => (
          <SigmaField key={kind} kind={kind} />
        ))}
        {classes.length > 0 && (
          <Choice<Class | "">
            bare
            label={t("classOfWork")}
            value=""
            choices={["", ...classes]}
            name={(name) => t(name ? `class.${name}` : "orClass")}
            onChange={choose}
          />
        )}
      </div>
    </div>
  );
}
