// The cells of the working in which a student gives answers.

import type { Answers, Cell, Marks, Mistake } from "korrelat";
import type { VNode } from "preact";
import { keepAnswers, settings } from "../state/document.ts";
import { t } from "../strings/index.ts";
import { TextInput } from "../ui/controls.tsx";
import type { Column } from "../ui/DataTable.tsx";
import { enter } from "../ui/enter.ts";

export const ASKED = { misclosures: "w", correlates: "k", residuals: "v" } as const;
export type Asked = keyof typeof ASKED;

export interface Quiz {
  answers: Answers;
  marks: Marks | undefined;
}

export function AnswerCell(props: { step: keyof Answers; index: number; name: string; quiz: Quiz }): VNode {
  const { step, index, name, quiz } = props;
  const verdict = quiz.marks?.[step]?.[index] ?? "blank";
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
