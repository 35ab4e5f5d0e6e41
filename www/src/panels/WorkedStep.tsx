// One step of the working or one of the course's forms: its reason, formulas and tables.

import type { Cell, Step, Table } from "korrelat";
import type { ComponentChildren, VNode } from "preact";
import { t, term } from "../strings/index.ts";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { Formula } from "../ui/Formula.tsx";
import { Traced } from "../ui/Trace.tsx";
import { answerColumn, ASKED, MistakeNote, type Asked, type Quiz } from "./quiz.tsx";

/** Wider matrices and longer lists of formulas are whole only in the exported report. */
const MOST_SHOWN = 40;

export function WorkedTable({ table, heading, quiz }: { table: Table; heading: string; quiz?: Quiz }): VNode {
  const step = quiz && table.id in ASKED ? (table.id as Asked) : undefined;
  const first = table.rows.find((row) => row.some(({ trace }) => trace))?.find(({ trace }) => trace);
  const figure = (cell: Cell | undefined): ComponentChildren => {
    const text = cell?.text.replace(/^-/, "−") ?? "";
    return cell?.trace && !step ? <Traced text={text} trace={cell.trace} isFirst={cell === first} /> : text;
  };
  const columns = table.columns.slice(0, MOST_SHOWN).map((head, column): Column<Cell[]> | false => {
    if (quiz && step && head === ASKED[step]) return answerColumn(step, quiz);
    // The note would give the answer away, and the points would push its cell off a phone.
    if (step && (head === term("note") || head === term("points"))) return false;
    return {
      head,
      words: table.rows.every((row) => row[column]?.value === undefined && !row[column]?.text.includes("°")),
      cell: (row) => figure(row[column]),
    };
  });
  return (
    <>
      <DataTable caption={table.title} bare={table.title === heading} rows={table.rows} columns={columns} />
      {table.columns.length > MOST_SHOWN && <p class="hint">{t("wholeInReport")}</p>}
    </>
  );
}

function Formulas({ markups }: { markups: string[] }): VNode {
  return (
    <>
      {markups.slice(0, MOST_SHOWN).map((markup, index) => (
        <Formula key={index} markup={markup} />
      ))}
      {markups.length > MOST_SHOWN && <p class="hint">{t("wholeInReport")}</p>}
    </>
  );
}

interface Props {
  step: Step;
  number: number;
  quiz?: Quiz;
  /** A form is read first, and its formulas only by one who doubts it. */
  isForm?: boolean;
}

export function WorkedStep({ step, number, quiz, isForm }: Props): VNode {
  const mistake = quiz?.marks?.firstMistake;
  const isAsked = quiz && !quiz.marks?.complete && step.tables.some(({ id }) => id in ASKED);
  const formulas = (
    <>
      <Formulas markups={step.mathml} />
      {step.workedMathml.length > 0 && !isAsked && (
        <div class="worked" role="group" aria-label={term("with-numbers")}>
          <Formulas markups={step.workedMathml} />
        </div>
      )}
    </>
  );
  return (
    <section class="step" data-step={step.id}>
      <h3>
        {number}. {step.title}
      </h3>
      <p>{step.why}</p>
      {!isForm && formulas}
      {step.tables.map((table) => (
        <WorkedTable key={table.id} table={table} heading={step.title} quiz={quiz} />
      ))}
      {isForm && formulas}
      {mistake && step.tables.some(({ id }) => id === mistake.step) && (
        <MistakeNote mistake={mistake} name={`${ASKED[mistake.step as Asked]}${mistake.index + 1}`} />
      )}
    </section>
  );
}
