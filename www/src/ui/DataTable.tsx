import type { ComponentChildren, HTMLAttributes, VNode } from "preact";
import { useRef } from "preact/hooks";
import { PacedRow } from "./PacedRow.tsx";
import { useWindow, WHOLE } from "./useWindow.ts";

/** A long table shows at most 16 rows. */
const DRAWN_ROWS = 38;
const PROMPT_ROWS = 10;

export interface Column<Row> {
  head: string;
  /** What the heading stands for. */
  hint?: string;
  cell: (row: Row, index: number) => ComponentChildren;
  /** Set to the left, as words. */
  words?: boolean;
}

interface Props<Row> {
  caption: string;
  rows: readonly Row[];
  /** A false entry is a column that does not apply. */
  columns: (Column<Row> | false)[];
  rowProps?: (row: Row, index: number) => HTMLAttributes<HTMLTableRowElement>;
  id?: string;
  /** A heading above already says it, so the caption is for screen readers only. */
  bare?: boolean;
}

export function DataTable<Row>({ caption, rows, columns, rowProps, id, bare }: Props<Row>): VNode | null {
  const scroller = useRef<HTMLDivElement>(null);
  const { from, to, above, below, onScroll } = useWindow(scroller, rows.length, DRAWN_ROWS);
  const shown = columns.filter((column) => column !== false);
  if (rows.length === 0) return null;
  return (
    <figure class="table" id={id}>
      {!bare && <figcaption>{caption}</figcaption>}
      <div
        class={rows.length > WHOLE ? "scroller long" : "scroller"}
        ref={scroller}
        onScroll={onScroll}
        tabIndex={0}
        role="group"
        aria-label={caption}
      >
        <table aria-rowcount={rows.length + 1}>
          <thead>
            <tr>
              {shown.map(({ head, hint, words }, index) =>
                head === "" ? (
                  <td key={index} />
                ) : (
                  <th key={index} scope="col" title={hint} class={words ? "words" : undefined}>
                    {head}
                  </th>
                ),
              )}
            </tr>
          </thead>
          <tbody>
            {above > 0 && <tr aria-hidden="true" style={{ height: `${above}px` }} />}
            {rows.slice(from, to).map((row, offset) => (
              <PacedRow
                key={from + offset}
                prompt={rows.length <= PROMPT_ROWS}
                attributes={{ "aria-rowindex": from + offset + 2, ...rowProps?.(row, from + offset) }}
                cells={() =>
                  shown.map(({ cell, words }, index) => (
                    <td key={index} class={words ? "words" : undefined}>
                      {cell(row, from + offset)}
                    </td>
                  ))
                }
              />
            ))}
            {below > 0 && <tr aria-hidden="true" style={{ height: `${below}px` }} />}
          </tbody>
        </table>
      </div>
    </figure>
  );
}
