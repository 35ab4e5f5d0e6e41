// Short lessons, each a live network with something to try.

import { batch } from "@preact/signals";
import type { VNode } from "preact";
import { exampleText, type Example } from "./examples.ts";
import { modelText } from "./models.ts";
import { open } from "./state/document.ts";
import { lesson, tab, wantedLine, wide, type Tab } from "./state/focus.ts";
import type { Settings } from "./state/settings.ts";
import { pick, t } from "./strings/index.ts";
import texts from "./strings/lessons.json";
import { IconButton } from "./ui/controls.tsx";

type Id = keyof typeof texts;

interface Lesson {
  id: Id;
  example: Example | "series";
  tab: Tab;
  settings?: Partial<Settings>;
  /** Where its task begins: a cell of the example, or an element of the page. */
  start: { line: number; cell: string } | string;
}

export const LESSONS: Lesson[] = [
  { id: "leastSquares", example: "quadrilateral", tab: "results", start: { line: 16, cell: ".value" } },
  {
    id: "conditions",
    example: "quadrilateral",
    tab: "conditions",
    settings: { method: "conditions" },
    start: "#conditions button",
  },
  { id: "series", example: "series", tab: "results", start: "#n" },
  { id: "blunders", example: "blunder", tab: "results", start: "#n" },
  { id: "losses", example: "blunder", tab: "results", settings: { loss: "huber" }, start: "#c" },
  {
    id: "correlation",
    example: "quadrilateral",
    tab: "solvers",
    settings: { correlation: "shared-directions" },
    start: "#panel .field:nth-child(2) select",
  },
  {
    id: "multiCriteria",
    example: "quadrilateral",
    tab: "criteria",
    settings: { multiCriteria: "max-m" },
    start: "#tab-simulation",
  },
  { id: "conditioning", example: "quadrilateral", tab: "lab", start: "#panel select" },
  { id: "freeNetworks", example: "free", tab: "results", start: { line: 5, cell: "select" } },
  { id: "ellipsoid", example: "ellipsoid", tab: "searches", start: ".surface" },
];

/** A tab's contents may wait for its worker. */
function focusWhenShown(selector: string, framesLeft = 120): void {
  requestAnimationFrame(() => {
    const own = document.querySelector<HTMLElement>(selector);
    if (own) own.focus({ focusVisible: true });
    else if (framesLeft > 0) focusWhenShown(selector, framesLeft - 1);
  });
}

function goToTask({ start, tab: own }: Lesson): void {
  tab.value = own;
  if (typeof start === "string") focusWhenShown(start);
  else wantedLine.value = start;
}

export function lessonText(id: Id): { title: string; paragraphs: string[]; task: string } {
  const { title, paragraphs, task } = texts[id];
  return { title: pick(title), paragraphs: paragraphs.map(pick), task: pick(task) };
}

export function startLesson(index: number): void {
  const own = LESSONS[index];
  if (!own) return;
  const text = own.example === "series" ? modelText(own.example) : exampleText(own.example);
  batch(() => {
    open({ text, settings: { n: 2, ...own.settings } }, false);
    [lesson.value, tab.value, wide.value] = [index, own.tab, false];
  });
}

export function LessonCard({ index }: { index: number }): VNode | null {
  const own = LESSONS[index];
  if (!own) return null;
  const { title, paragraphs, task } = lessonText(own.id);
  return (
    <article class="lesson" aria-labelledby="lesson-title">
      <div class="row">
        <h2 id="lesson-title">
          {index + 1}. {title}
        </h2>
        <IconButton
          icon="‹"
          label={t("previousLesson")}
          disabled={index === 0}
          onClick={() => startLesson(index - 1)}
        />
        <IconButton
          icon="›"
          label={t("nextLesson")}
          disabled={index === LESSONS.length - 1}
          onClick={() => startLesson(index + 1)}
        />
        <IconButton icon="×" label={t("closeLesson")} onClick={() => (lesson.value = undefined)} />
      </div>
      <div key={index} class="prose" tabIndex={0}>
        {paragraphs.map((paragraph) => (
          <p key={paragraph}>{paragraph}</p>
        ))}
        <p class="task">
          <b>{t("tryIt")}</b> {task}{" "}
          <button class="link" onClick={() => goToTask(own)}>
            {t("showMe")}
          </button>
        </p>
      </div>
    </article>
  );
}
