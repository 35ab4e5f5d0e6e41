// A table row that gives way to the drawing while the slider moves. In sight it follows in a frame that has
// no new drawing; out of sight, once the slider rests.

import { Component, createRef, type ComponentChildren, type HTMLAttributes, type VNode } from "preact";
import { hasSlidSince, isSliding } from "../state/sliding.ts";

/** So few that the slider, if it moves again, finds the page free. */
const ROWS_IN_A_FRAME = 8;
/** Digits that change faster than this cannot be read, and only take time from the drawing. */
const LEAST_INTERVAL_MS = 100;

const outOfSight = new WeakSet<Element>();
/** The rows that show old values, and how to redraw each. */
const behind = new Map<Element, () => void>();
let [lastFrame, lastRedraw] = [0, 0];
let isScheduled = false;

function redraw(row: Element): void {
  behind.get(row)?.();
  behind.delete(row);
}

function onFrame(): void {
  const [now, rows] = [performance.now(), [...behind.keys()]];
  const inSight = rows.filter((row) => !outOfSight.has(row));
  if (inSight.length === 0 && !isSliding()) rows.slice(0, ROWS_IN_A_FRAME).forEach(redraw);
  else if (inSight.length > 0 && !hasSlidSince(lastFrame) && now - lastRedraw > LEAST_INTERVAL_MS) {
    inSight.forEach(redraw);
    lastRedraw = now;
  }
  [lastFrame, isScheduled] = [now, behind.size > 0];
  if (isScheduled) requestAnimationFrame(onFrame);
}

function postpone(row: Element, update: () => void): void {
  behind.set(row, update);
  if (isScheduled) return;
  isScheduled = true;
  requestAnimationFrame(onFrame);
}

const observer = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting) outOfSight.delete(target);
    else outOfSight.add(target);
  }
});

interface Props {
  attributes: HTMLAttributes<HTMLTableRowElement>;
  cells: () => ComponentChildren;
  /** Its table is short enough to share a frame with the drawing. */
  prompt: boolean;
}

export class PacedRow extends Component<Props> {
  readonly #row = createRef<HTMLTableRowElement>();

  override componentDidMount(): void {
    if (this.#row.current) observer.observe(this.#row.current);
  }

  override componentWillUnmount(): void {
    if (!this.#row.current) return;
    observer.unobserve(this.#row.current);
    behind.delete(this.#row.current);
  }

  override shouldComponentUpdate({ prompt }: Props): boolean {
    const row = this.#row.current;
    if (!row || !isSliding() || (prompt && !outOfSight.has(row))) return true;
    postpone(row, () => this.forceUpdate());
    return false;
  }

  override render({ attributes, cells }: Props): VNode {
    return (
      <tr ref={this.#row} {...attributes}>
        {cells()}
      </tr>
    );
  }
}
