// How a figure was computed, shown beside it while it has the pointer or the focus.

import { signal } from "@preact/signals";
import { mathml, type Trace } from "korrelat";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { pointed } from "../state/focus.ts";
import { language } from "../state/preferences.ts";

const GAP_PX = 6;
const MOVES: Partial<Record<string, [rows: number, columns: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

const shown = signal<{ trace: Trace; figure: HTMLElement } | undefined>(undefined);

function hide(figure: EventTarget | null): void {
  if (shown.peek()?.figure === figure) [shown.value, pointed.value] = [undefined, {}];
}

/** The nearest traced figure in a row's or a column's direction. */
function neighbour(figure: HTMLElement, [rows, columns]: [number, number]): HTMLElement | undefined {
  const all = [...(figure.closest("table")?.querySelectorAll<HTMLElement>(".traced") ?? [])];
  const column = (own: HTMLElement): number | undefined => own.closest("td")?.cellIndex;
  const line = rows === 0 ? all : all.filter((own) => column(own) === column(figure));
  return line[line.indexOf(figure) + rows + columns];
}

function onKeyDown(event: KeyboardEvent): void {
  const [move, figure] = [MOVES[event.key], event.currentTarget];
  if (event.key === "Escape") hide(figure);
  if (!move || !(figure instanceof HTMLElement)) return;
  event.preventDefault();
  neighbour(figure, move)?.focus();
}

interface Props {
  text: string;
  trace: Trace;
  /** Tab stops at one figure of a table, and the arrows lead to the rest. */
  isFirst: boolean;
}

export function Traced({ text, trace, isFirst }: Props): VNode {
  const figure = useRef<HTMLSpanElement>(null);
  const show = (): void => {
    if (!figure.current) return;
    shown.value = { trace, figure: figure.current };
    pointed.value = { observations: trace.observations };
  };
  useLayoutEffect(() => {
    const own = figure.current;
    return () => hide(own);
  }, [trace.formula]);
  return (
    <span
      ref={figure}
      class="traced"
      tabIndex={isFirst ? 0 : -1}
      aria-describedby="trace"
      onPointerEnter={show}
      onFocus={show}
      onPointerLeave={({ currentTarget, pointerType }) => pointerType !== "touch" && hide(currentTarget)}
      onBlur={({ currentTarget }) => hide(currentTarget)}
      onKeyDown={onKeyDown}
    >
      {text}
    </span>
  );
}

/** Over the results and never over the figure, so that the drawing with its lit observations stays in sight. */
function place(tip: HTMLElement, figure: HTMLElement): void {
  const [box, pane] = [figure, figure.closest(".results") ?? figure].map((own) =>
    own.getBoundingClientRect(),
  );
  if (!box || !pane) return;
  tip.style.maxWidth = `${pane.width - 2 * GAP_PX}px`;
  const left = Math.max(pane.left + GAP_PX, Math.min(box.left, pane.right - tip.offsetWidth - GAP_PX));
  const fitsBelow = box.bottom + GAP_PX + tip.offsetHeight <= innerHeight;
  const top = fitsBelow ? box.bottom + GAP_PX : Math.max(0, box.top - GAP_PX - tip.offsetHeight);
  tip.style.translate = `${left}px ${top}px`;
}

export function TraceTip(): VNode {
  const [own, tip] = [shown.value, useRef<HTMLDivElement>(null)];
  useLayoutEffect(() => {
    const follow = (): void => {
      if (own && tip.current) place(tip.current, own.figure);
    };
    follow();
    addEventListener("scroll", follow, true);
    return () => removeEventListener("scroll", follow, true);
  }, [own]);
  return (
    <div
      id="trace"
      class="formula"
      role="tooltip"
      ref={tip}
      hidden={!own}
      dangerouslySetInnerHTML={{ __html: own ? mathml(own.trace.formula, language.value) : "" }}
    />
  );
}
