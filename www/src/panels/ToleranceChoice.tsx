// What the misclosures are judged by: their precisions, a class of work, or tolerances that are typed in.

import type { Tolerances } from "korrelat";
import type { VNode } from "preact";
import { applyEdit, configure, settings } from "../state/document.ts";
import { language } from "../state/preferences.ts";
import { plain } from "../strings/format.ts";
import { t } from "../strings/index.ts";
import { Choice, TextInput } from "../ui/controls.tsx";
import { classWord, countOf, suitableClasses, type Class } from "./classes.ts";

/** The words of its `tolerance` line, and the number that a course states. */
const KINDS = {
  angle: { en: "angle", ru: "угол", stated: (seconds: number) => seconds },
  triangle: { en: "triangle", ru: "треугольник", stated: (seconds: number) => seconds },
  relative: { en: "relative", ru: "относительный", stated: (part: number) => 1 / part },
  levelling: { en: "levelling", ru: "нивелирование", stated: (metres: number) => metres * 1000 },
  setUp: { en: "set-up", ru: "станция", stated: (metres: number) => metres * 1000 },
};
type Kind = keyof typeof KINDS;

function ToleranceField({ kind, value }: { kind: Kind; value: number | undefined }): VNode {
  const own = KINDS[kind];
  return (
    <label class="field">
      <span>{t(`tolerance.${kind}`)}</span>
      <TextInput
        class="number"
        value={value === undefined ? "" : plain(own.stated(value))}
        onCommit={(typed) => applyEdit({ action: "set-tolerance", kind: own[language.value], value: typed })}
      />
    </label>
  );
}

function judgeBy(choice: Class | "precision" | "stated"): void {
  if (choice === "stated") return;
  applyEdit({ action: "judge-by", class: choice === "precision" ? undefined : classWord(choice) });
}

interface Props {
  tolerances: Tolerances;
  /** Whether any misclosure is judged by its σ. Unless told, that is so where no tolerance is stated. */
  usesPrecision?: boolean;
}

export function ToleranceChoice({ tolerances, usesPrecision }: Props): VNode {
  const [hasAngles, isLevelled] = [countOf("angle", "direction") > 0, countOf("levelling") > 0];
  const classes = suitableClasses(hasAngles, isLevelled);
  const isTraverse = classes.includes("theodolite");
  const applies: Record<Kind, boolean> = {
    angle: hasAngles,
    triangle: hasAngles && !isTraverse,
    relative: isTraverse,
    levelling: isLevelled,
    setUp: isLevelled,
  };
  const kinds = (Object.keys(KINDS) as Kind[]).filter((kind) => applies[kind] || tolerances[kind]);
  const isStated = kinds.some((kind) => tolerances[kind]);
  return (
    <div class="row tolerances" role="group" aria-label={t("tolerances")}>
      {kinds.length > 0 && (
        <Choice<Class | "precision" | "stated">
          label={t("tolerances")}
          value={isStated ? "stated" : "precision"}
          choices={[...(isStated ? (["stated"] as const) : []), "precision", ...classes]}
          name={(name) => t(name === "stated" || name === "precision" ? `judge.${name}` : `class.${name}`)}
          onChange={judgeBy}
        />
      )}
      {kinds.map((kind) => (
        <ToleranceField key={kind} kind={kind} value={tolerances[kind]} />
      ))}
      {(usesPrecision ?? !isStated) && <ToleranceFactor />}
    </div>
  );
}

function ToleranceFactor(): VNode {
  return (
    <Choice
      label={t("toleranceFactor")}
      value={String(settings.value.toleranceFactor ?? 2.5)}
      choices={["2", "2.5", "3"]}
      name={(factor) => `${plain(Number(factor))} σ`}
      onChange={(factor) => configure({ toleranceFactor: Number(factor) })}
    />
  );
}
