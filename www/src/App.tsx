import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { takeFiles } from "./answerFiles.ts";
import { Dock } from "./drawing/Dock.tsx";
import { ModelView } from "./drawing/ModelView.tsx";
import { NetworkView } from "./drawing/NetworkView.tsx";
import { ResidualPlot } from "./drawing/ResidualPlot.tsx";
import { DataPane } from "./editor/DataPane.tsx";
import { PasteDialog } from "./editor/PasteDialog.tsx";
import { onPaste, pending } from "./editor/pasting.ts";
import { TerrainView } from "./ellipsoid/TerrainView.tsx";
import { transfers, saveText } from "./files.ts";
import { Header } from "./Header.tsx";
import { LessonCard } from "./lessons.tsx";
import { ResultsPane } from "./panels/ResultsPane.tsx";
import { printReport } from "./printing.ts";
import { isExercise, travel } from "./state/document.ts";
import { lesson, wide } from "./state/focus.ts";
import { robustLoss } from "./state/loss.ts";
import { notice } from "./state/notice.ts";
import { presenting } from "./state/preferences.ts";
import { saveFailed } from "./state/session.ts";
import { drawsModel, hasResult, isExactModel, live, onEllipsoid, scene, stale } from "./state/solution.ts";
import { t, term, type Key } from "./strings/index.ts";
import { IconButton } from "./ui/controls.tsx";
import { Progress } from "./ui/Status.tsx";
import { TraceTip } from "./ui/Trace.tsx";

function onKeyDown(event: KeyboardEvent): void {
  if (!(event.ctrlKey || event.metaKey) || pending.value) return;
  // By the key's place on a Russian layout, whose letters are others.
  const key = /^[a-z]$/i.test(event.key)
    ? event.key.toLowerCase()
    : event.code.replace("Key", "").toLowerCase();
  const isInField = event.target instanceof HTMLElement && event.target.dataset.typing === "true";
  if (key === "s") saveText();
  else if ((key === "z" || key === "y") && !isInField)
    travel(key === "y" || event.shiftKey ? "future" : "past");
  else return;
  event.preventDefault();
}

function onDrag(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  if (event.type === "drop") void takeFiles([...event.dataTransfer.files]);
}

function Notices(): VNode {
  const own = notice.value;
  return (
    <div class="notices" role="status">
      {saveFailed.value && (
        <p class="notice row fault">
          {t("saveFailed")} <button onClick={saveText}>{t("saveNetwork")}</button>
        </p>
      )}
      {own && (
        <p class={`notice row ${own.isFault ? "fault" : own.isWarning ? "warning" : ""}`}>
          <span>{own.text}</span>
          {own.field !== undefined && (
            <input
              readOnly
              aria-label={t("link")}
              value={own.field}
              onFocus={(event) => event.currentTarget.select()}
            />
          )}
          {own.action && <button onClick={own.action.run}>{t(own.action.label)}</button>}
          <IconButton icon="×" label={t("dismiss")} onClick={() => (notice.value = undefined)} />
        </p>
      )}
      <Progress lane={live} />
      <Progress lane={transfers} />
    </div>
  );
}

/** The tables have a stop of the Tab key in every cell. */
function SkipLinks(): VNode {
  const skip = (label: Key, selector: string): VNode => (
    <button class="skip" onClick={() => document.querySelector<HTMLElement>(selector)?.focus()}>
      {t(label)}
    </button>
  );
  return (
    <>
      {skip("skipToDrawing", ".surface")}
      {skip("skipToResults", "[role=tab][aria-selected=true], #panel, #unsolved")}
    </>
  );
}

export function App(): VNode {
  useEffect(() => {
    addEventListener("paste", onPaste);
    addEventListener("keydown", onKeyDown);
    addEventListener("dragover", onDrag);
    addEventListener("drop", onDrag);
    addEventListener("beforeprint", printReport);
  }, []);
  // On a projector the data gives way to the drawing, unless it needs mending or a lesson stands over it.
  const showsData = stale.value || (!wide.value && (!presenting.value || lesson.value !== undefined));
  return (
    <>
      <Header />
      <main
        class={`${showsData ? "" : "without-data"} ${wide.value ? "wide" : ""} ${stale.value && hasResult.value ? "stale" : ""}`}
      >
        <div class="left">
          {lesson.value !== undefined && <LessonCard index={lesson.value} />}
          <SkipLinks />
          <DataPane />
        </div>
        <section class="middle" aria-label={t("drawing")}>
          <Notices />
          {stale.value && !hasResult.value && scene.value === undefined ? (
            <p class="hint cover no-drawing">{t("noDrawingYet")}</p>
          ) : onEllipsoid.value ? (
            isExercise.value ? (
              <p class="hint cover">{term("exercise-intersection")}</p>
            ) : (
              <TerrainView />
            )
          ) : drawsModel.value ? (
            <>
              <ModelView />
              {!isExercise.value && !isExactModel.value && <Dock />}
              {!isExercise.value && !isExactModel.value && robustLoss.value && <ResidualPlot />}
            </>
          ) : (
            <>
              <NetworkView />
              {!isExercise.value && <Dock />}
              {!isExercise.value && (hasResult.value || !stale.value) && <ResidualPlot />}
            </>
          )}
        </section>
        <ResultsPane />
      </main>
      <TraceTip />
      {pending.value && <PasteDialog {...pending.value} />}
    </>
  );
}
