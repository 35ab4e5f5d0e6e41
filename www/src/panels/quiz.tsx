// The cells of the working in which a student gives answers.

import type { Answers, AskedList, Cell, Marks, Mistake } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { keepAnswers, settings } from "../state/document.ts";
import { solvedText, workingOptions } from "../state/solution.ts";
import { t, term } from "../strings/index.ts";
import { TextInput } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { enter } from "../ui/enter.ts";

export const ASKED = { misclosures: "w", correlates: "k", residuals: "v" } as const;
export type Asked = keyof typeof ASKED;

export interface Quiz {
  answers: Answers;
  marks: Marks | undefined;
}

const NO_ANSWERS: Answers = {};

/** Undefined unless the answers are being asked for. `marking` tells why there are no marks. */
export function useQuiz(): { quiz: Quiz | undefined; marking: ReturnType<typeof useJob<"checkSolution">> } {
  const {
    exercise = false,
    exerciseChecking = false,
    exerciseAnswers: answers = NO_ANSWERS,
  } = settings.value;
  const isQuiz = exercise || exerciseChecking;
  const marking = useJob(
    "checkSolution",
    isQuiz ? [solvedText.value, answers, workingOptions.value] : undefined,
  );
  const marks = marking.value;
  return {
    quiz: useMemo(() => (isQuiz ? { answers, marks } : undefined), [isQuiz, answers, marks]),
    marking,
  };
}

function AnswerCell(props: { step: keyof Answers; index: number; name: string; quiz: Quiz }): VNode {
  const { step, index, name, quiz } = props;
  const verdict = quiz.marks?.asked?.find((list) => list.step === step)?.verdicts[index] ?? "blank";
  const isWrong = verdict !== "right" && verdict !== "blank";
  return (
    <>
      <TextInput
        class="answer"
        aria-label={name}
        placeholder={name}
        aria-invalid={isWrong}
        value={quiz.answers[step]?.[index] ?? ""}
        onCommit={(typed) => answer(step, index, typed)}
      />
      <span class={`verdict ${isWrong ? "alarm" : ""}`}>{isWrong ? "✗" : verdict === "right" && "✓"}</span>
    </>
  );
}

export function answerColumn(step: Asked, quiz: Quiz): Column<Cell[]> {
  const cell = (_: Cell[], index: number): VNode => (
    <AnswerCell step={step} index={index} name={`${ASKED[step]}${index + 1}`} quiz={quiz} />
  );
  return { head: ASKED[step], cell };
}

export function MistakeNote({ mistake, name }: { mistake: Mistake; name: string }): VNode {
  return (
    <p class="messages fault" role="status">
      {t(`mistake.${mistake.hint ?? (mistake.verdict as "wrong")}`, { name })}
    </p>
  );
}

function AnswerList({ list: { step, title, names }, quiz }: { list: AskedList; quiz: Quiz }): VNode {
  const mistake = quiz.marks?.firstMistake;
  const cell = (name: string, index: number): VNode => (
    <AnswerCell step={step as keyof Answers} index={index} name={name} quiz={quiz} />
  );
  return (
    <>
      <DataTable
        caption={title}
        rows={names}
        columns={[
          { head: term("quantity"), words: true, cell: String },
          { head: t("yourAnswer"), cell },
        ]}
      />
      {mistake?.step === step && <MistakeNote mistake={mistake} name={names[mistake.index] ?? ""} />}
    </>
  );
}

/** `inWorking` leaves out the lists that the working's own tables ask for. */
export function AnswerLists({ quiz, inWorking = false }: { quiz: Quiz; inWorking?: boolean }): VNode {
  const lists = quiz.marks?.asked?.filter(({ step }) => !(inWorking && step in ASKED));
  return (
    <section class="answers">
      {lists?.map((list) => (
        <AnswerList key={list.step} list={list} quiz={quiz} />
      ))}
      {quiz.marks?.complete && (
        <p class="task" role="status">
          {t("allRight")}
        </p>
      )}
    </section>
  );
}

/** Enter and the arrows move through the answers, from one table to the next. */
export function moveFocus({ target, currentTarget, key }: KeyboardEvent): void {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[key];
  if (step === undefined || !(target instanceof HTMLInputElement) || !(currentTarget instanceof Element))
    return;
  const inputs = [...currentTarget.querySelectorAll<HTMLInputElement>("input.answer")];
  if (inputs.includes(target)) enter(inputs[inputs.indexOf(target) + step]);
}

function answer(step: keyof Answers, index: number, typed: string): void {
  const given = settings.peek().exerciseAnswers ?? {};
  const own = Array.from({ length: Math.max(index + 1, given[step]?.length ?? 0) }, (_, k) =>
    k === index ? typed : (given[step]?.[k] ?? ""),
  );
  keepAnswers({ ...given, [step]: own });
}
