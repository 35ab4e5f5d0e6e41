// The cells of the working in which a student gives answers.

import type { Answers, Cell, Marks } from "korrelat";
import type { VNode } from "preact";
import { keepAnswers, settings } from "../state/document.ts";
import { TextInput } from "../ui/controls.tsx";
import type { Column } from "../ui/DataTable.tsx";
import { enter } from "../ui/enter.ts";

export const ASKED = { misclosures: "w", correlates: "k", residuals: "v" } as const;
export type Asked = keyof typeof ASKED;

export interface Quiz {
  answers: Answers;
  marks: Marks | undefined;
}

export function answerColumn(step: Asked, { answers, marks }: Quiz): Column<Cell[]> {
  const cell = (_: Cell[], index: number): VNode => {
    const verdict = marks?.[step][index] ?? "blank";
    const isWrong = verdict !== "right" && verdict !== "blank";
    return (
      <>
        <TextInput
          class="answer"
          aria-label={`${ASKED[step]}${index + 1}`}
          placeholder={`${ASKED[step]}${index + 1}`}
          aria-invalid={isWrong}
          value={answers[step]?.[index] ?? ""}
          onCommit={(typed) => answer(step, index, typed)}
        />
        <span class={`verdict ${isWrong ? "alarm" : ""}`}>{isWrong ? "✗" : verdict === "right" && "✓"}</span>
      </>
    );
  };
  return { head: ASKED[step], cell };
}

/** Enter and the arrows move through the answers, from one table to the next. */
export function moveFocus({ target, currentTarget, key }: KeyboardEvent): void {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[key];
  if (step === undefined || !(target instanceof HTMLInputElement) || !(currentTarget instanceof Element))
    return;
  const inputs = [...currentTarget.querySelectorAll<HTMLInputElement>("input.answer")];
  if (inputs.includes(target)) enter(inputs[inputs.indexOf(target) + step]);
}

function answer(step: Asked, index: number, typed: string): void {
  const given = settings.peek().exerciseAnswers ?? {};
  const own = Array.from({ length: Math.max(index + 1, given[step]?.length ?? 0) }, (_, k) =>
    k === index ? typed : (given[step]?.[k] ?? ""),
  );
  keepAnswers({ ...given, [step]: own });
}
