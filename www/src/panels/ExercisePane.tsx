// What a student sees in place of the results: the questions, and a way to hand the answers in.

import type { VNode } from "preact";
import { saveAnswers } from "../answerFiles.ts";
import { configure, current, settings } from "../state/document.ts";
import { onEllipsoid, result, solvedId, solvedModel } from "../state/solution.ts";
import { t } from "../strings/index.ts";
import { TextInput } from "../ui/controls.tsx";
import { ModelWorking } from "./ModelWorking.tsx";
import { AnswerLists, moveFocus, useQuiz } from "./quiz.tsx";
import { WorkingPanel } from "./WorkingPanel.tsx";

function IntersectionQuiz(): VNode {
  const { quiz } = useQuiz();
  return <div onKeyDown={moveFocus}>{quiz && <AnswerLists quiz={quiz} />}</div>;
}

function keepName(exerciseStudent: string): void {
  current.value = { ...current.value, settings: { ...settings.value, exerciseStudent }, own: true };
}

export function ExercisePane({ faults }: { faults: VNode }): VNode {
  return (
    <section class="results" aria-label={t("results")}>
      {faults}
      <p class="row toolbar">
        {t("exerciseOpen")}{" "}
        <button onClick={() => configure({ exercise: undefined })}>{t("showAnswers")}</button>
      </p>
      <p class="row toolbar">
        <TextInput
          class="grow"
          aria-label={t("yourName")}
          placeholder={t("yourName")}
          value={settings.value.exerciseStudent ?? ""}
          onCommit={keepName}
        />
        <button onClick={saveAnswers}>↓ {t("saveAnswers")}</button>
      </p>
      <div id="panel" key={solvedId.value} tabIndex={-1}>
        {onEllipsoid.value ? (
          <IntersectionQuiz />
        ) : (
          result.value && (solvedModel.value ? <ModelWorking /> : <WorkingPanel />)
        )}
      </div>
    </section>
  );
}
