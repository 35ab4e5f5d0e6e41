// The solution step by step, and a mode in which the student fills in the answers.

import type { Step } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { configure, settings } from "../state/document.ts";
import { hasLongTables, solvedText, workingOptions } from "../state/solution.ts";
import { t } from "../strings/index.ts";
import { Check } from "../ui/controls.tsx";
import { enter } from "../ui/enter.ts";
import { JobStatus } from "../ui/Status.tsx";
import { Setting } from "./MethodSettings.tsx";
import { OwnConditions } from "./OwnConditions.tsx";
import { AnswerLists, moveFocus, useQuiz } from "./quiz.tsx";
import { WorkedStep } from "./WorkedStep.tsx";

const FURTHER_STEPS = ["gaussScheme", "allowedCorrections", "numericalF"] as const;

function startChecking(): void {
  const { weightConstant } = workingOptions.value;
  // Answers that were typed earlier keep the weights that they were typed for.
  const weights = settings.value.exerciseAnswers ? {} : { weightConstant };
  configure({ exerciseChecking: true, solver: undefined, ...weights });
}

/** The steps above the lists of answers, and those below, which open once the answers are right. */
function aroundAnswers(all: Step[], byConditions: boolean, isSolved: boolean): [Step[], Step[]] {
  const last = all.findIndex(({ id }) => id === (byConditions ? "residuals" : "start"));
  const above = all.slice(0, Math.max(last, 0) + 1);
  if (isSolved) return [above, all.slice(above.length)];
  // Gauss's scheme has the correlates, and the plane the adjusted coordinates.
  return [above.filter(({ id }) => id !== "gauss-scheme" && id !== "plane"), []];
}

export function WorkingPanel(): VNode {
  const { exercise = false, method } = settings.value;
  const byConditions = method === "conditions";
  const job = useJob("working", [solvedText.value, workingOptions.value]);
  const { quiz, marking } = useQuiz();
  const isQuiz = quiz !== undefined;
  // The slider changes the settings long before it changes the steps.
  const [given, rest] = useMemo(() => {
    const all = job.value ?? [];
    const [first, later] = quiz ? aroundAnswers(all, byConditions, quiz.marks?.complete ?? false) : [all, []];
    const steps = [...first, ...later].map((step, index) => (
      <WorkedStep key={step.id} step={step} number={index + 1} quiz={byConditions ? quiz : undefined} />
    ));
    return [steps.slice(0, first.length), steps.slice(first.length)];
  }, [job.value, quiz, byConditions]);
  const firstAnswer = (): void => enter(document.querySelector<HTMLInputElement>("input.answer"));
  return (
    <>
      {!exercise && (
        <div class="row">
          <Setting name="method" />
          <Check
            label={t("checkMine")}
            checked={isQuiz}
            onChange={(on) => (on ? startChecking() : configure({ exerciseChecking: false }))}
          />
          <details class="further-steps">
            <summary>{t("furtherSteps")}</summary>
            {FURTHER_STEPS.map((name) => (
              <Check
                key={name}
                label={t(name)}
                checked={settings.value[name]}
                onChange={(on) => configure({ [name]: on || undefined })}
              />
            ))}
          </details>
        </div>
      )}
      {isQuiz && (
        <p class="task">
          {t(byConditions ? "fillIn" : method === "compass" ? "fillInSheet" : "fillInParametric")}{" "}
          <button class="link" onClick={firstAnswer}>
            {t("toFirstAnswer")}
          </button>
        </p>
      )}
      {byConditions && <OwnConditions />}
      <JobStatus job={isQuiz && job.errors.length === 0 ? marking : job} />
      <div class={hasLongTables.value ? "steps long-steps" : "steps"} onKeyDown={moveFocus}>
        {given}
        {quiz && <AnswerLists quiz={quiz} inWorking={byConditions} />}
        {rest}
      </div>
    </>
  );
}
