// A table row that is out of sight skips its redraws while the slider moves, and catches up afterwards.

import { Component, createRef, type ComponentChildren, type HTMLAttributes, type VNode } from "preact";
import { isSliding } from "../state/sliding.ts";

/** So few that the slider, if it moves again, finds the page free. */
const [ROWS_AT_ONCE, PAUSE_MS] = [8, 16];

const outOfSight = new WeakSet<Element>();
/** The rows that show old values, and how to redraw each. */
const behind = new Map<Element, () => void>();
let timer: ReturnType<typeof setTimeout> | undefined;

function redraw(row: Element): void {
  behind.get(row)?.();
  behind.delete(row);
}

function catchUp(): void {
  if (!isSliding()) [...behind.keys()].slice(0, ROWS_AT_ONCE).forEach(redraw);
  timer = behind.size > 0 ? setTimeout(catchUp, PAUSE_MS) : undefined;
}

const observer = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting) redraw(target);
    if (isIntersecting) outOfSight.delete(target);
    else outOfSight.add(target);
  }
});

interface Props {
  attributes: HTMLAttributes<HTMLTableRowElement>;
  cells: () => ComponentChildren;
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

  override shouldComponentUpdate(): boolean {
    const row = this.#row.current;
    if (!row || !outOfSight.has(row) || !isSliding()) return true;
    behind.set(row, () => this.forceUpdate());
    timer ??= setTimeout(catchUp, PAUSE_MS);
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
