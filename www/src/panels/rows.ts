// What the result tables share.

import type { Adjustment, ObservationResult } from "korrelat";
import type { HTMLAttributes } from "preact";
import { pointed, pointing } from "../state/focus.ts";
import { describe } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import type { Column } from "../ui/DataTable.tsx";

export interface PanelProps {
  result: Adjustment;
}

/** What turns σ into the real size of an error. A typed model has 1 for a σ that is not stated. */
export function foundFactor({ model, assumedPrecision, unitWeight: { error, sigma } }: Adjustment): number {
  return model && assumedPrecision && error ? error / sigma : 1;
}

type RowProps = HTMLAttributes<HTMLTableRowElement>;

export function observationRow(number: number, excluded = false): RowProps {
  const isLit = pointed.value.observations?.includes(number);
  return {
    class: `${isLit ? "lit" : ""} ${excluded ? "excluded" : ""}`,
    ...pointing({ observations: [number] }),
  };
}

export function pointRow({ name }: { name: string }): RowProps {
  return { class: pointed.value.points?.includes(name) ? "lit" : undefined, ...pointing({ points: [name] }) };
}

export function nameColumn(): Column<{ name: string }> {
  return { head: term("point"), words: true, cell: ({ name }) => name };
}

/** An observation's number and what it is, for rows that `numberOf` ties to observations. */
export function observationColumns<Row>(
  observations: ObservationResult[],
  numberOf: (row: Row, index: number) => number,
): Column<Row>[] {
  const what = (row: Row, index: number): string => {
    const own = observations[numberOf(row, index) - 1];
    return own ? describe(own) : "";
  };
  return [
    { head: term("number"), cell: numberOf },
    { head: t("observation"), words: true, cell: what },
  ];
}
