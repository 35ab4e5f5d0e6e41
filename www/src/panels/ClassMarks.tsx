// The gradebook of the answer files that were handed in.

import type { ExercisePlan, Gradebook, Options } from "korrelat";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { handedIn, handIn } from "../answerFiles.ts";
import { download, fileName, transfers } from "../files.ts";
import { useJob } from "../solver/useJob.ts";
import { showFaults } from "../state/notice.ts";
import { t } from "../strings/index.ts";
import { JobStatus } from "../ui/Status.tsx";
import { WorkedTable } from "./WorkedStep.tsx";

async function saveWorkbook({ tables }: Gradebook): Promise<void> {
  const answer = await transfers.runWithFiles("gradebookFile", tables);
  if (answer?.errors) showFaults(answer.errors);
  else if (answer) download(answer.value, fileName("gradebook.xlsx"));
}

export function ClassMarks({
  source,
  plan,
  options,
}: {
  source: string;
  plan: ExercisePlan;
  options: Options;
}): VNode {
  const chooser = useRef<HTMLInputElement>(null);
  const files = handedIn.value;
  const job = useJob("markClass", files.length > 0 ? [source, plan, files, options] : undefined);
  const book = files.length > 0 ? job.value : undefined;
  const take = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    void handIn([...(input.files ?? [])]);
    input.value = "";
  };
  return (
    <section id="gradebook">
      <h3>{t("markClass")}</h3>
      {!book && <p class="hint">{t("markClassHint")}</p>}
      <div class="row">
        <button onClick={() => chooser.current?.click()}>{t("chooseAnswers")}</button>
        <input ref={chooser} type="file" multiple hidden onChange={take} />
        {book && <button onClick={() => void saveWorkbook(book)}>↓ {t("gradebookFile")}</button>}
        {files.length > 0 && <button onClick={() => (handedIn.value = [])}>{t("clearClass")}</button>}
      </div>
      {files.length > 0 && <JobStatus job={job} />}
      {book?.tables.map((table) => (
        <WorkedTable key={table.id} table={table} heading="" />
      ))}
      {book && book.missing.length > 0 && <p>{t("notHandedIn", { numbers: book.missing.join(", ") })}</p>}
      <p class="hint">{t("noExamLock")}</p>
    </section>
  );
}
