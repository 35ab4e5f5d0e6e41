// The names and widths of the editable tables' columns.

import type { Field, Section, SheetRow } from "korrelat";
import { isInDegrees } from "../state/solution.ts";
import { t, term } from "../strings/index.ts";

/** Letters to keep room for while a table is being filled in, so that its columns do not jump. */
const EXPECTED_LETTERS: Partial<Record<Field, number>> = { x: 9, y: 9, z: 7, value: 10 };

const MOST_LETTERS = 16;
/** Where room is short, a name is cut to this before any number is. */
const LEAST_NAME_LETTERS = 5;
/** What a row of the data pane holds at its usual width. */
const USUAL_LETTERS = 24;

export const isName = (field?: Field): boolean => ["name", "at", "from", "to"].includes(field ?? "");

/** Long names and seven-digit coordinates need a wider pane than the examples do. */
export function needsRoom(rows: SheetRow[]): boolean {
  return rows.some(({ fields, cells }) => fields.length > 0 && cells.join("").length > USUAL_LETTERS);
}

export const listsPoints = (section?: Section): boolean => section === "points" || section === "heights";

export function fieldName(field: Field, section?: Section): string {
  if (isInDegrees.value && section === "points" && (field === "x" || field === "y"))
    return term(field === "x" ? "latitude" : "longitude");
  return (section === "vectors" && ["x", "y", "z"].includes(field) ? "Δ" : "") + t(`field.${field}`);
}

/** What a column takes besides the obvious. */
export function fieldHint(field: Field): string | undefined {
  if (field === "precision") return t("precisionHint");
  return field === "length" ? t("lengthHint") : undefined;
}

/** The grid of a section's rows: each column as wide as its heading or its longest cell in sight. */
export function gridOf({ fields, section }: SheetRow, inSight: SheetRow[]): string {
  if (fields.length === 0) return "1fr 1.4em";
  const own = inSight.filter((row) => row.section === section && !row.heading && row.fields.length > 0);
  const isBeingFilled = own.some(({ blank, missing }) => blank || missing.length > 0);
  const width = (field: Field, index: number): string => {
    const letters = Math.max(
      2,
      0.85 * fieldName(field, section).length,
      ...own.map(({ cells }) => Math.min(cells[index]?.length ?? 0, MOST_LETTERS)),
    );
    const least = isName(field) ? Math.min(letters, LEAST_NAME_LETTERS) : letters;
    const share = Math.max(letters, (isBeingFilled && EXPECTED_LETTERS[field]) || 0) + 2;
    return `minmax(${least + 0.9}ch, ${share}fr)`;
  };
  const cells = fields.map(width).join(" ");
  const digits = String(own.findLast(({ number }) => number !== undefined)?.number ?? 0).length;
  return listsPoints(section) ? `${cells} 5.7em 1.4em` : `${digits + 0.6}ch ${cells} 1.3em 1.4em`;
}
