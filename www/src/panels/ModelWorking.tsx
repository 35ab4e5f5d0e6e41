// The working of a typed model. While it is being checked, only the task and the student's answers are shown.

import type { Answers, AskedList } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { configure, settings } from "../state/document.ts";
import { hasLongTables, solvedText, workingOptions } from "../state/solution.ts";
import { t, term } from "../strings/index.ts";
import { Check } from "../ui/controls.tsx";
import { DataTable } from "../ui/DataTable.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { AnswerCell, MistakeNote, moveFocus, type Quiz } from "./quiz.tsx";
import { WorkedStep } from "./WorkedStep.tsx";

function AnswerList({ list: { step, title, names }, quiz }: { list: AskedList; quiz: Quiz }): VNode {
  const mistake = quiz.marks?.firstMistake;
  const answer = (name: string, index: number): VNode => (
    <AnswerCell step={step as keyof Answers} index={index} name={name} quiz={quiz} />
  );
  return (
    <>
      <DataTable
        caption={title}
        rows={names}
        columns={[
          { head: term("quantity"), words: true, cell: String },
          { head: t("yourAnswer"), cell: answer },
        ]}
      />
      {mistake?.step === step && <MistakeNote mistake={mistake} name={names[mistake.index] ?? ""} />}
    </>
  );
}

export function ModelWorking(): VNode {
  const { exercise = false, exerciseChecking = false, exerciseAnswers: answers = {} } = settings.value;
  const isQuiz = exercise || exerciseChecking;
  const job = useJob("working", [solvedText.value, workingOptions.value]);
  const marking = useJob(
    "checkAnswers",
    isQuiz ? [solvedText.value, answers, workingOptions.value] : undefined,
  );
  const marks = isQuiz ? marking.value : undefined;
  const [task, ...solution] = useMemo(
    () => (job.value ?? []).map((step, index) => <WorkedStep key={index} step={step} number={index + 1} />),
    [job.value],
  );
  return (
    <>
      {!exercise && (
        <Check
          label={t("checkMine")}
          checked={isQuiz}
          onChange={(on) => configure({ exerciseChecking: on })}
        />
      )}
      <JobStatus job={job} />
      <div class={hasLongTables.value ? "steps long-steps" : "steps"} onKeyDown={moveFocus}>
        {task}
        {marks && (
          <section class="answers">
            <p class="task">{t("fillInModel")}</p>
            {marks.asked?.map((list) => (
              <AnswerList key={list.step} list={list} quiz={{ answers, marks }} />
            ))}
          </section>
        )}
        {marks?.complete && (
          <p class="task" role="status">
            {t("allRight")}
          </p>
        )}
        {(!isQuiz || marks?.complete) && solution}
      </div>
    </>
  );
}
