// The solution step by step, and a mode in which the student fills in the answers.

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
import { moveFocus } from "./quiz.tsx";
import { WorkedStep } from "./WorkedStep.tsx";

const FURTHER_STEPS = ["gaussScheme", "allowedCorrections", "numericalF"] as const;

function startChecking(): void {
  const { weightConstant } = workingOptions.value;
  // Answers that were typed earlier keep the weights that they were typed for.
  const weights = settings.value.exerciseAnswers ? {} : { weightConstant };
  configure({ exerciseChecking: true, method: "conditions", solver: undefined, ...weights });
}

export function WorkingPanel(): VNode {
  const { exercise = false, exerciseChecking = false, exerciseAnswers: answers, method } = settings.value;
  const isQuiz = (exerciseChecking || exercise) && method === "conditions";
  const job = useJob("working", [solvedText.value, workingOptions.value]);
  const marking = useJob(
    "checkAnswers",
    isQuiz ? [solvedText.value, answers ?? {}, workingOptions.value] : undefined,
  );
  const marks = isQuiz ? marking.value : undefined;
  // The slider changes the settings long before it changes the steps.
  const steps = useMemo(() => {
    const [all, quiz] = [job.value ?? [], isQuiz ? { answers: answers ?? {}, marks } : undefined];
    // Gauss's scheme and what follows the residuals would give the answers away.
    const asked = all.slice(0, all.findIndex(({ id }) => id === "residuals") + 1);
    const shown = quiz && !marks?.complete ? asked.filter(({ id }) => id !== "gauss-scheme") : all;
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
          {t("fillIn")}{" "}
          <button class="link" onClick={firstAnswer}>
            {t("toFirstAnswer")}
          </button>
        </p>
      )}
      {method === "conditions" && <OwnConditions />}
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
