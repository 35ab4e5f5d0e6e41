// The course's own forms, filled in, with the choices that a course makes for them.

import type { VNode } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { exportFile } from "../files.ts";
import { useJob } from "../solver/useJob.ts";
import { configure, settings } from "../state/document.ts";
import { wide } from "../state/focus.ts";
import { dataOptions, solvedText } from "../state/solution.ts";
import { t } from "../strings/index.ts";
import { Check, NumberField } from "../ui/controls.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { changeSetting, Setting } from "./MethodSettings.tsx";
import type { PanelProps } from "./rows.ts";
import { ToleranceChoice } from "./ToleranceChoice.tsx";
import { WorkedStep } from "./WorkedStep.tsx";

export function FormsPanel({ result: { forms = [], tolerances, assumedPrecision } }: PanelProps): VNode {
  const job = useJob("forms", [solvedText.value, dataOptions.value]);
  // A form has a dozen columns.
  useLayoutEffect(() => {
    const wasWide = wide.peek();
    wide.value = true;
    return () => void (wide.value &&= wasWide);
  }, []);
  const steps = useMemo(
    () => job.value?.map((step, index) => <WorkedStep key={step.id} step={step} number={index + 1} isForm />),
    [job.value],
  );
  return (
    <>
      <ToleranceChoice tolerances={tolerances} usesPrecision={assumedPrecision ? false : undefined} />
      <div class="row">
        {forms.includes("traverse") && (
          <Check
            label={t("byCompass")}
            checked={settings.value.method === "compass"}
            onChange={(on) => changeSetting("method", on ? "compass" : "unset")}
          />
        )}
        {forms.includes("levelling") && (
          <>
            <Setting name="lineWeights" />
            <NumberField
              label="c"
              placeholder="1"
              value={settings.value.weightConstant ?? undefined}
              onChange={(weightConstant) => configure({ weightConstant })}
            />
          </>
        )}
        <button onClick={() => void exportFile("docx")}>{t("toWord")}</button>
      </div>
      <JobStatus job={job} />
      <div class="steps forms">{steps}</div>
    </>
  );
}
