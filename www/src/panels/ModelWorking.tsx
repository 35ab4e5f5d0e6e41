// The working of a typed model. While it is being checked, only the task and the student's answers are shown.

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { configure, isExercise } from "../state/document.ts";
import { hasLongTables, solvedText, workingOptions } from "../state/solution.ts";
import { t } from "../strings/index.ts";
import { Check } from "../ui/controls.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { AnswerLists, moveFocus, useQuiz } from "./quiz.tsx";
import { WorkedStep } from "./WorkedStep.tsx";

export function ModelWorking(): VNode {
  const job = useJob("working", [solvedText.value, workingOptions.value]);
  const { quiz } = useQuiz();
  const [task, ...solution] = useMemo(
    () => (job.value ?? []).map((step, index) => <WorkedStep key={index} step={step} number={index + 1} />),
    [job.value],
  );
  return (
    <>
      {!isExercise.value && (
        <Check
          label={t("checkMine")}
          checked={quiz !== undefined}
          onChange={(on) => configure({ exerciseChecking: on })}
        />
      )}
      <JobStatus job={job} />
      <div class={hasLongTables.value ? "steps long-steps" : "steps"} onKeyDown={moveFocus}>
        {task}
        {quiz?.marks && <p class="task">{t("fillInModel")}</p>}
        {quiz && <AnswerLists quiz={quiz} />}
        {(!quiz || quiz.marks?.complete) && solution}
      </div>
    </>
  );
}
