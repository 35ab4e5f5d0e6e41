// The solution step by step, and a mode in which the student fills in the answers.

import type { Answers, Cell, Marks, Step, Table } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { configure, keepAnswers, settings } from "../state/document.ts";
import { hasLongTables, options, solvedText } from "../state/solution.ts";
import { t, term } from "../strings/index.ts";
import { Check, TextInput } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { enter } from "../ui/enter.ts";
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
}

function answerColumn(step: Asked, { answers, marks }: Quiz): Column<Cell[]> {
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

function WorkedTable({ table, heading, quiz }: { table: Table; heading: string; quiz?: Quiz }): VNode {
  const step = quiz && table.id in ASKED ? (table.id as Asked) : undefined;
  const columns = table.columns.slice(0, MOST_SHOWN).map((head, column): Column<Cell[]> | false => {
    if (quiz && step && head === ASKED[step]) return answerColumn(step, quiz);
    // The note would give the answer away, and the points would push its cell off a phone.
    if (step && (head === term("note") || head === term("points"))) return false;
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
          {t(`mistake.${mistake.hint ?? (mistake.verdict as "wrong")}`, {
            name: `${ASKED[mistake.step as Asked]}${mistake.index + 1}`,
          })}
        </p>
      )}
    </section>
  );
}

/** Enter and the arrows move through the answers, from one table to the next. */
function moveFocus({ target, currentTarget, key }: KeyboardEvent): void {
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

export function WorkingPanel(): VNode {
  const { exercise = false, exerciseChecking = false, exerciseAnswers: answers, method } = settings.value;
  const isQuiz = (exerciseChecking || exercise) && method === "conditions";
  const job = useJob("working", [solvedText.value, options.value]);
  const marking = useJob(
    "checkAnswers",
    isQuiz ? [solvedText.value, answers ?? {}, options.value] : undefined,
  );
  const marks = isQuiz ? marking.value : undefined;
  // The slider changes the settings long before it changes the steps.
  const steps = useMemo(() => {
    const [all, quiz] = [job.value ?? [], isQuiz ? { answers: answers ?? {}, marks } : undefined];
    // What follows the residuals would give them away.
    const shown =
      quiz && !marks?.complete ? all.slice(0, all.findIndex(({ id }) => id === "residuals") + 1) : all;
    return shown.map((step, index) => (
      <WorkedStep key={step.id} step={step} number={index + 1} quiz={quiz} />
    ));
  }, [job.value, isQuiz, answers, marks]);
  const firstAnswer = (): void => enter(document.querySelector<HTMLInputElement>("input.answer"));
  return (
    <>
      {!exercise && (
        <div class="row">
          <Setting name="method" />
          <Check
            label={t("checkMine")}
            checked={isQuiz}
            onChange={(on) =>
              configure({ exerciseChecking: on, ...(on && { method: "conditions", solver: undefined }) })
            }
          />
        </div>
      )}
      {isQuiz && (
        <p class="task">
          {t("fillIn")}{" "}
          <button class="link" onClick={firstAnswer}>
            {t("toFirstAnswer")}
          </button>
        </p>
      )}
      <JobStatus job={job} />
      <div class={hasLongTables.value ? "steps long-steps" : "steps"} onKeyDown={moveFocus}>
        {steps}
      </div>
      {marks?.complete && (
        <p class="task" role="status">
          {t("allRight")}
        </p>
      )}
    </>
  );
}
