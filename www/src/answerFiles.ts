// A student's answers as a file: saved, opened again, or handed in with those of the whole class.

import { signal } from "@preact/signals";
import type { HandedIn } from "korrelat";
import { download, fileName, openFile } from "./files.ts";
import { documentId, isExercise, open, settings, text } from "./state/document.ts";
import { tab, wide } from "./state/focus.ts";
import { notice } from "./state/notice.ts";
import { VERSION, workFrom } from "./state/settings.ts";
import { options } from "./state/solution.ts";
import { asRecord } from "./state/storage.ts";
import { t } from "./strings/index.ts";

const FORMAT = { format: "korrelat-answers", version: 1 };
/** Bytes. A larger file is something else, and is listed as such without being read. */
const LARGEST = 2e6;

/** They outlast a change of the plan, which may be just what they need, but not one of the network. */
export const handedIn = signal<HandedIn[]>([]);
documentId.subscribe(() => (handedIn.value = []));

export function saveAnswers(): void {
  const { exerciseStudent = "", exerciseAnswers: answers, exerciseConditions, method } = settings.value;
  const student = exerciseStudent.trim();
  if (student === "") {
    notice.value = { text: t("nameFirst"), isWarning: true };
    return;
  }
  const { angleUnit } = options.value;
  const file = {
    ...FORMAT,
    student,
    method,
    angleUnit,
    conditions: exerciseConditions,
    answers,
    text: text.value,
  };
  download(JSON.stringify(file, undefined, 1), fileName("answers.json", student));
}

async function contentOf(file: File): Promise<HandedIn> {
  const content = file.size > LARGEST ? "" : await file.text().catch(() => "");
  return { name: file.name, content };
}

/** A file that comes again with the same name and answers is not counted twice. */
export async function handIn(files: File[]): Promise<void> {
  const fresh = await Promise.all(files.map(contentOf));
  const isKept = (old: HandedIn): boolean =>
    !fresh.some((own) => own.name === old.name && own.content === old.content);
  handedIn.value = [...handedIn.value.filter(isKept), ...fresh];
  [tab.value, wide.value] = ["exercises", true];
}

function answersIn({ content }: HandedIn): Record<string, unknown> | undefined {
  try {
    const stored = asRecord(JSON.parse(content));
    return stored.format === FORMAT.format ? stored : undefined;
  } catch {
    return undefined;
  }
}

function resume({
  version,
  text: own,
  student,
  method,
  angleUnit,
  conditions,
  answers,
}: Record<string, unknown>): void {
  const chosen = {
    exercise: true,
    method,
    exerciseUnit: angleUnit,
    exerciseStudent: student,
    exerciseConditions: conditions,
    exerciseAnswers: answers,
  };
  const work =
    version === FORMAT.version ? workFrom({ version: VERSION, text: own, settings: chosen }) : undefined;
  if (work) open(work, true);
  else notice.value = { text: t("answersUnread"), isFault: true };
}

/** Answer files go to the gradebook if there are several or it is in view. One alone opens for its student. */
export async function takeFiles(files: File[]): Promise<void> {
  const stored = (await Promise.all(files.map(contentOf))).map(answersIn).find((own) => own !== undefined);
  const isForClass = !isExercise.value && (files.length > 1 || tab.value === "exercises");
  if (stored && isForClass) await handIn(files);
  else if (stored) resume(stored);
  else if (files[0]) await openFile(files[0]);
}
