// What “New” opens. No empty network states a precision, since any verdict would then rest on a guess.

import { batch } from "@preact/signals";
import { settingWord } from "./examples.ts";
import { modelText, type ModelName } from "./models.ts";
import { open } from "./state/document.ts";
import { editsText, lesson, tab, wantedLine, wide } from "./state/focus.ts";
import { presenting } from "./state/preferences.ts";
import { forgetResults } from "./state/solution.ts";
import { t } from "./strings/index.ts";

const files = import.meta.glob<string>("../templates/*.txt", {
  query: "?raw",
  import: "default",
  eager: true,
});

export const TEMPLATES = ["triangulation", "traverse", "levelling", "directions"] as const;
type Template = (typeof TEMPLATES)[number];

function templateText(name: Template): string {
  return (files[`../templates/${name}.txt`] ?? "")
    .replace(/^title .*/, `${settingWord("title")} ${t(`template.${name}`)}`)
    .replaceAll("Start", t("traverseStart"))
    .replaceAll("End", t("traverseEnd"))
    .replaceAll("?  fixed", `?  ${t("held")}`);
}

export function startFromModel(name: ModelName): void {
  batch(() => {
    lesson.value = undefined;
    tab.value = "results";
    wide.value = false;
    open({ text: modelText(name), settings: { n: 2 } }, false);
  });
}

export function startFromTemplate(name: Template): void {
  const text = templateText(name);
  const firstHeading = text.split("\n").findIndex((line) => line.startsWith("[")) + 1;
  batch(() => {
    lesson.value = undefined;
    tab.value = "results";
    // Each of these would hide the tables.
    wide.value = presenting.value = editsText.value = false;
    forgetResults();
    open({ text, settings: { n: 2 } }, false);
    wantedLine.value = { line: firstHeading + 1 };
  });
}
