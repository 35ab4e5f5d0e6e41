// The network as text, with each message beside its line.

import { isModel, type Message } from "korrelat";
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { holdsModel, setText, text } from "../state/document.ts";
import { editsText, wantedLine } from "../state/focus.ts";
import { presenting } from "../state/preferences.ts";
import { errors, unfinished, warnings } from "../state/solution.ts";
import { cause, t } from "../strings/index.ts";

const GUTTER_LINES = 90;
/** One that the pane of the usual width would cut off. */
const LONG_LINE = /^.{36}/m;

export function TextView(): VNode {
  const area = useRef<HTMLTextAreaElement>(null);
  const [scroll, setScroll] = useState(0);
  const [caretLine, setCaretLine] = useState(1);
  const lineHeight = presenting.value ? 28 : 21;
  useLayoutEffect(() => {
    const [own, line] = [area.current, wantedLine.value?.line];
    if (!own || line === undefined) return;
    const start = own.value.split("\n", line - 1).reduce((sum, before) => sum + before.length + 1, 0);
    own.focus();
    own.setSelectionRange(start, start);
    own.scrollTop = (line - 4) * lineHeight;
    setCaretLine(line);
    wantedLine.value = undefined;
  }, [wantedLine.value]);
  const followCaret = (): void =>
    setCaretLine(area.current?.value.slice(0, area.current.selectionStart).split("\n").length ?? 1);

  const first = Math.floor(scroll / lineHeight) + 1;
  const top = (line: number): string => `${(line - 1) * lineHeight - scroll}px`;
  const isFault = errors.value.length > 0;
  const tone = unfinished.value.faults.length > 0 ? "fault" : isFault ? "need" : "warning";
  const inSight = (isFault ? errors : warnings).value.filter(
    (message): message is Message & { line: number } =>
      (message.line ?? 0) >= first && (message.line ?? 0) < first + GUTTER_LINES,
  );
  // Only one is spelt out, so that the others' lines stay readable; the caret chooses it.
  const nearest = inSight.toSorted((a, b) => Math.abs(a.line - caretLine) - Math.abs(b.line - caretLine))[0];
  const isRoomy = holdsModel.value && LONG_LINE.test(text.value);
  return (
    <div class={`text-view ${tone} ${isRoomy ? "roomy" : ""}`} style={{ lineHeight: `${lineHeight}px` }}>
      <pre class="gutter" aria-hidden="true" style={{ top: top(first) }}>
        {Array.from({ length: GUTTER_LINES }, (_, offset) => first + offset).join("\n")}
      </pre>
      {inSight.map(({ line }, index) => (
        <div key={index} class="band" style={{ top: top(line), height: `${lineHeight}px` }} />
      ))}
      <textarea
        id="text"
        ref={area}
        aria-label={t("networkText")}
        aria-invalid={isFault}
        wrap="off"
        spellcheck={false}
        autocapitalize="off"
        value={text.value}
        onScroll={(event) => setScroll(event.currentTarget.scrollTop)}
        onInput={({ currentTarget: { value } }) => {
          // A model that is being retyped is for a moment no model, and must not turn into tables under the caret.
          if (holdsModel.value && !isModel(value)) editsText.value = true;
          setText(value, "typing");
        }}
        onKeyUp={followCaret}
        onClick={followCaret}
      />
      {nearest && (isFault || nearest.line === caretLine) && (
        <p class="beside" data-line={nearest.line} style={{ top: top(nearest.line + 1) }}>
          {cause(nearest)}
        </p>
      )}
    </div>
  );
}
