// The one question that a sheet leaves open, and the answers that can still be changed.

import type { Meaning, Paste, PasteChoices, ReviewTable } from "korrelat";
import type { VNode } from "preact";
import { t } from "../../strings/index.ts";
import { tablesOf, withTable, type Choosing } from "./choices.ts";
import { FigureSketch, Sketch } from "./Sketch.tsx";

interface AnswersProps<Answer> {
  label: string;
  answers: readonly Answer[];
  chosen: Answer | undefined;
  name: (answer: Answer) => string;
  onChoose: (answer: Answer) => void;
}

function Answers<Answer extends string>({
  label,
  answers,
  chosen,
  name,
  onChoose,
}: AnswersProps<Answer>): VNode {
  return (
    <div class="row" role="group" aria-label={label}>
      {answers.map((answer) => (
        <button key={answer} aria-pressed={answer === chosen} onClick={() => onChoose(answer)}>
          {name(answer)}
        </button>
      ))}
    </div>
  );
}

/** Leaves out the columns that were not understood, and every table that was not. */
function withoutUnknown(read: Paste, choices: PasteChoices): PasteChoices {
  const isUnread = ({ line }: ReviewTable): boolean =>
    read.faults.some((fault) => fault.code === "table-unread" && fault.line === line);
  return tablesOf(read.parts).reduce((soFar, table) => {
    const meanings = table.columns.map(({ meaning }) => meaning);
    if (!isUnread(table) && !meanings.includes("unknown")) return soFar;
    const columns = meanings.map((own): Meaning => (own === "unknown" || isUnread(table) ? "remark" : own));
    return withTable(soFar, table.index, { columns });
  }, choices);
}

function Figures({ read, choices, choose }: { read: Paste } & Choosing): VNode {
  const offer = read.figures.find(({ figure }) => figure === choices.figure);
  return (
    <>
      <Answers
        label={t("question.figure")}
        answers={[
          ...(read.fitsLoaded ? ["loaded" as const] : []),
          ...read.figures.map(({ figure }) => figure),
        ]}
        chosen={read.effect === "values" ? "loaded" : (choices.figure ?? undefined)}
        name={(target) => t(`figure.${target}`)}
        onChoose={(target) =>
          choose({
            figure: target === "loaded" ? undefined : target,
            byNumber: target === "loaded",
            numbering: undefined,
          })
        }
      />
      {offer && <FigureSketch offer={offer} onNumbering={(numbering) => choose({ numbering })} />}
    </>
  );
}

export function Questions({ read, choices, choose }: { read: Paste } & Choosing): VNode {
  const { question } = read;
  const unsettled = tablesOf(read.parts).find(({ form, sections }) => !form && sections.length > 1);
  const isTurned = choices.side !== undefined || choices.mirrored !== undefined;
  return (
    <>
      {question && (
        <p class="question" role="status">
          {t(`question.${question}`)}
        </p>
      )}
      {question === "columns" && (
        <button onClick={() => choose(withoutUnknown(read, choices))}>{t("skipColumn")}</button>
      )}
      {question === "section" && unsettled && (
        <Answers
          label={t("question.section")}
          answers={unsettled.sections}
          chosen={undefined}
          name={(section) => t(`section.${section}`)}
          onChoose={(section) => choose(withTable(choices, unsettled.index, { section }))}
        />
      )}
      {read.bareAngles && (
        <Answers
          label={t("question.unit")}
          answers={["degrees", "gons", "packed"] as const}
          chosen={question === "unit" ? undefined : read.unit}
          name={(unit) => t(`bare.${unit}`)}
          onChoose={(unit) => choose({ unit })}
        />
      )}
      {(read.hasSides || question === "side") && (
        <Answers
          label={t("question.side")}
          answers={["left", "right"] as const}
          chosen={question === "side" ? undefined : read.side}
          name={(side) => t(`side.${side}`)}
          onChoose={(side) => choose({ side })}
        />
      )}
      {read.instrument?.hasRepeats && (
        <Answers
          label={t("question.pointings")}
          answers={["kept", "faces", "rounds"] as const}
          chosen={read.instrument.pointings}
          name={(way) => t(`pointings.${way}`)}
          onChoose={(pointings) => choose({ pointings })}
        />
      )}
      {read.hasMirrorImage && (
        <Answers
          label={t("question.mirror")}
          answers={["first", "second"] as const}
          chosen={question === "mirror" ? undefined : choices.mirrored ? "second" : "first"}
          name={(image) => t(`mirror.${image}`)}
          onChoose={(image) => choose({ mirrored: image === "second" })}
        />
      )}
      {isTurned && read.text !== undefined && <Sketch network={read.text} label={t("drawing")} />}
      {read.figures.length > 0 && <Figures read={read} choices={choices} choose={choose} />}
    </>
  );
}
