import { Sheet } from "korrelat";
import type { VNode } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { exported } from "../files.ts";
import { documentId, history, holdsModel, setText, text, travel } from "../state/document.ts";
import { editsText } from "../state/focus.ts";
import { t } from "../strings/index.ts";
import { IconButton } from "../ui/controls.tsx";
import { ModelSyntax } from "./ModelSyntax.tsx";
import { pending } from "./pasting.ts";
import { SheetView } from "./SheetView.tsx";
import { TextView } from "./TextView.tsx";
import { useSteadyPane } from "./useSteadyPane.ts";

function Tables(): VNode {
  const sheet = useMemo(() => new Sheet(text.value), [text.value]);
  useEffect(() => () => sheet.free(), [sheet]);
  if (sheet.editable) return <SheetView sheet={sheet} />;
  const convert = async (): Promise<void> => setText((await exported("text")) ?? text.value);
  return (
    <>
      <p class="hint convert">
        {t("notTables")} <button onClick={() => void convert()}>{t("convert")}</button>
      </p>
      <TextView />
    </>
  );
}

export function DataPane(): VNode {
  const pane = useRef<HTMLElement>(null);
  useSteadyPane(pane);
  const asText = editsText.value || holdsModel.value;
  return (
    <section ref={pane} class="data" aria-label={t("data")}>
      <div class="row toolbar">
        <div class="segments" role="group" aria-label={t("data")} hidden={holdsModel.value}>
          <button aria-pressed={!asText} onClick={() => (editsText.value = false)}>
            {t("tables")}
          </button>
          <button aria-pressed={asText} onClick={() => (editsText.value = true)}>
            {t("text")}
          </button>
        </div>
        <button title={t("pasteHint")} onClick={() => (pending.value = { loaded: text.value, pasted: "" })}>
          {t("paste")}
        </button>
        <span class="spacer" />
        <IconButton
          icon="↶"
          label={t("undo")}
          disabled={history.value.past.length === 0}
          onClick={() => travel("past")}
        />
        <IconButton
          icon="↷"
          label={t("redo")}
          disabled={history.value.future.length === 0}
          onClick={() => travel("future")}
        />
      </div>
      {asText ? <TextView key={documentId.value} /> : <Tables key={documentId.value} />}
      {holdsModel.value && <ModelSyntax />}
    </section>
  );
}
