// The solution step by step, and a mode in which the student fills in the answers.

import type { Answers, Cell, Marks, Step, Table } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { configure, settings } from "../state/document.ts";
import { options, solvedText } from "../state/solution.ts";
import { t, term } from "../strings/index.ts";
import { Check, TextInput } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { Formula } from "../ui/Formula.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { Setting } from "./MethodSettings.tsx";

/** Wider matrices and longer lists of formulas are whole only in the exported report. */
const MOST_SHOWN = 40;
const ASKED = { misclosures: "w", correlates: "k", residuals: "v" } as const;
type Asked = keyof typeof ASKED;

interface Quiz {
  answers: Answers;
  marks: Marks | undefined;
  answer: (step: Asked, index: number, typed: string) => void;
}

function answerColumn(step: Asked, { answers, marks, answer }: Quiz): Column<Cell[]> {
  const cell = (_: Cell[], index: number): VNode => {
    const verdict = marks?.[step][index] ?? "blank";
    const isWrong = verdict !== "right" && verdict !== "blank";
    return (
      <>
        <TextInput
          class="answer"
          aria-label={`${ASKED[step]}${index + 1}`}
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

function WorkedTable({ table, heading, quiz }: { table: Table; heading: string; quiz?: Quiz }): VNode {
  const step = quiz && table.id in ASKED ? (table.id as Asked) : undefined;
  const columns = table.columns.slice(0, MOST_SHOWN).map((head, column): Column<Cell[]> | false => {
    if (quiz && step && head === ASKED[step]) return answerColumn(step, quiz);
    if (step && head === term("note")) return false;
    return {
      head,
      words: table.rows.every((row) => row[column]?.value === undefined),
      cell: (row) => row[column]?.text.replace(/^-/, "−"),
    };
  });
  return (
    <>
      <DataTable caption={table.title} bare={table.title === heading} rows={table.rows} columns={columns} />
      {table.columns.length > MOST_SHOWN && <p class="hint">{t("wholeInReport")}</p>}
    </>
  );
}

function WorkedStep({ step, number, quiz }: { step: Step; number: number; quiz?: Quiz }): VNode {
  const mistake = quiz?.marks?.firstMistake;
  return (
    <section class="step" data-step={step.id}>
      <h3>
        {number}. {step.title}
      </h3>
      <p>{step.why}</p>
      {step.mathml.slice(0, MOST_SHOWN).map((markup, index) => (
        <Formula key={index} markup={markup} />
      ))}
      {step.mathml.length > MOST_SHOWN && <p class="hint">{t("wholeInReport")}</p>}
      {step.tables.map((table) => (
        <WorkedTable key={table.id} table={table} heading={step.title} quiz={quiz} />
      ))}
      {mistake && step.tables.some(({ id }) => id === mistake.step) && (
        <p class="messages fault" role="status">
          {t(`mistake.${mistake.verdict as "wrong"}`, {
            name: `${ASKED[mistake.step as Asked]}${mistake.index + 1}`,
          })}
        </p>
      )}
    </section>
  );
}

export function WorkingPanel(): VNode {
  const [wantsQuiz, setWantsQuiz] = useState(false);
  const [answers, setAnswers] = useState<Answers>({});
  const isQuiz = (wantsQuiz || settings.value.exercise === true) && settings.value.method === "conditions";
  const job = useJob("working", [solvedText.value, options.value]);
  const marking = useJob("checkAnswers", isQuiz ? [solvedText.value, answers, options.value] : undefined);
  const answer = (step: Asked, index: number, typed: string): void =>
    setAnswers((given) => ({
      ...given,
      [step]: Array.from({ length: Math.max(index + 1, given[step]?.length ?? 0) }, (_, k) =>
        k === index ? typed : (given[step]?.[k] ?? ""),
      ),
    }));
  const quiz = isQuiz ? { answers, marks: marking.value, answer } : undefined;
  const steps = job.value ?? [];
  // What follows the residuals would give them away.
  const shown =
    quiz && !quiz.marks?.complete
      ? steps.slice(0, steps.findIndex(({ id }) => id === "residuals") + 1)
      : steps;
  return (
    <>
      <div class="row">
        <Setting name="method" />
        <Check
          label={t("checkMine")}
          checked={isQuiz}
          onChange={(on) => {
            setWantsQuiz(on);
            configure(on ? { method: "conditions", solver: undefined } : { exercise: undefined });
          }}
        />
      </div>
      <JobStatus job={job} />
      {shown.map((step, index) => (
        <WorkedStep key={step.id} step={step} number={index + 1} quiz={quiz} />
      ))}
      {quiz?.marks?.complete && (
        <p class="task" role="status">
          {t("allRight")}
        </p>
      )}
    </>
  );
}
