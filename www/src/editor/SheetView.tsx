// The network as editable tables. Each change is an edit of the text.

import type { Field, Message, Role, Section, Sheet, SheetRow } from "korrelat";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { applyEdit } from "../state/document.ts";
import { pointed, pointing, wantedLine } from "../state/focus.ts";
import { errors, onEllipsoid, result, warnings } from "../state/solution.ts";
import { cause, t, term } from "../strings/index.ts";
import { Choice, IconButton, TextInput } from "../ui/controls.tsx";
import { enter } from "../ui/enter.ts";
import { useWindow } from "../ui/useWindow.ts";

const ROLES: Role[] = ["free", "fixed", "datum"];
const SECTIONS: Section[] = [
  "points",
  "heights",
  "angles",
  "directions",
  "azimuths",
  "distances",
  "slope-distances",
  "zenith-angles",
  "levelling",
  "vectors",
  "coordinates",
];
const listsPoints = (section?: Section): boolean => section === "points" || section === "heights";

/** The grid of a section's rows: each column as wide as its heading or its longest cell in sight. */
function template({ fields, section }: SheetRow, inSight: SheetRow[]): string {
  const own = inSight.filter((row) => row.section === section && !row.heading && row.fields.length > 0);
  const width = (field: Field, index: number): string => {
    const letters = Math.max(
      2,
      0.85 * fieldName(field, section).length,
      ...own.map(({ cells }) =>
        Math.min(cells[index]?.length ?? 0, ["at", "from", "to"].includes(field) ? 5 : 16),
      ),
    );
    return `minmax(${letters + 0.9}ch, ${letters + 2}fr)`;
  };
  const [cells, digits] = [fields.map(width).join(" "), String(own.at(-1)?.number ?? 0).length];
  if (fields.length === 0) return "1fr 1.4em";
  return listsPoints(section) ? `${cells} 5.7em 1.4em` : `${digits + 0.6}ch ${cells} 1.3em 1.4em`;
}

function fieldName(field: Field, section?: Section): string {
  if (onEllipsoid.value && (field === "x" || field === "y"))
    return term(field === "x" ? "latitude" : "longitude");
  return (section === "vectors" && ["x", "y", "z"].includes(field) ? "Δ" : "") + t(`field.${field}`);
}

function addRow(section: Section): void {
  const names = result.value?.points.map(({ name }) => name) ?? [];
  const count = listsPoints(section) ? 0 : section === "angles" ? 3 : section === "coordinates" ? 1 : 2;
  const fresh = Array.from({ length: names.length + 1 }, (_, index) => `P${index + 1}`).filter(
    (name) => !names.includes(name),
  );
  const own = count === 0 ? fresh.slice(0, 1) : [...names, "A", "B", "C"].slice(0, count);
  applyEdit({
    action: "add-row",
    section,
    names: own,
    rest: count === 0 ? "" : section === "vectors" ? "? ? ?" : "?",
  });
}

function Heading({ row, section, grid }: { row: SheetRow; section: Section; grid: string }): VNode {
  return (
    <div class="sheet-heading">
      <h3>
        {t(`section.${section}`)}
        {row.fields.length > 0 && (
          <IconButton
            icon="+"
            label={`${t("addRow")}: ${t(`section.${section}`)}`}
            onClick={() => addRow(section)}
          />
        )}
      </h3>
      {row.fields.length > 0 && (
        <div class="sheet-row" aria-hidden="true" style={{ gridTemplateColumns: grid }}>
          {!listsPoints(section) && <span />}
          {row.fields.map((field) => (
            <span key={field} class={field}>
              {fieldName(field, section)}
            </span>
          ))}
          {!listsPoints(section) && (
            <span class="use" title={t("useObservation")}>
              ✓
            </span>
          )}
        </div>
      )}
    </div>
  );
}

function Row({ row, messages, grid }: { row: SheetRow; messages: Message[]; grid: string }): VNode {
  const { line, section, fields, cells, number } = row;
  const name = fields.length > 0 && listsPoints(section) ? cells[0] : undefined;
  const numbers =
    number === undefined ? [] : section === "vectors" ? [number, number + 1, number + 2] : [number];
  const isLit =
    numbers.some((own) => pointed.value.observations?.includes(own)) ||
    (name !== undefined && pointed.value.points?.includes(name));
  const isFault = messages.length > 0 && errors.value.length > 0;
  const where = `${term("line")} ${line}`;
  return (
    <div data-line={line} class={messages.length > 0 ? (isFault ? "fault" : "warning") : undefined}>
      <div
        class={`sheet-row ${isLit ? "lit" : ""} ${row.excluded ? "excluded" : ""}`}
        style={{ gridTemplateColumns: grid }}
        {...pointing({ observations: numbers, points: name === undefined ? [] : [name] })}
      >
        {fields.length > 0 && name === undefined && <span class="ordinal">{number}</span>}
        {cells.map((value, index) => {
          const field = fields[index];
          return (
            <TextInput
              key={field ?? "line"}
              class={field ?? "whole"}
              value={value}
              aria-invalid={isFault}
              aria-label={field ? `${fieldName(field, section)}, ${where}` : where}
              onCommit={(typed) =>
                applyEdit(
                  field
                    ? { action: "set-cell", line, field, value: typed }
                    : { action: "set-line", line, value: typed },
                )
              }
            />
          );
        })}
        {name !== undefined && (
          <Choice
            bare
            label={`${t("role")}, ${name}`}
            value={row.role}
            choices={ROLES}
            name={(role) => t(`role.${role}`)}
            onChange={(role) => applyEdit({ action: "set-role", point: name, role })}
          />
        )}
        {fields.length > 0 && name === undefined && (
          <input
            type="checkbox"
            title={t("useObservation")}
            aria-label={`${t("useObservation")} ${number ?? ""}`}
            checked={!row.excluded}
            onChange={() => applyEdit({ action: "set-excluded", line, excluded: !row.excluded })}
          />
        )}
        <IconButton
          icon="×"
          label={`${t("deleteRow")}, ${where}`}
          onClick={() => applyEdit({ action: "delete-line", line })}
        />
      </div>
      {messages.map((message, index) => (
        <p key={index} class="beside">
          {cause(message)}
        </p>
      ))}
    </div>
  );
}

/** Up and down move between rows, as in a spreadsheet. */
function moveFocus(event: KeyboardEvent): void {
  const { target, key } = event;
  if (
    !(target instanceof HTMLInputElement) ||
    target.type !== "text" ||
    !["ArrowUp", "ArrowDown", "Enter"].includes(key)
  )
    return;
  const row = target.closest("[data-line]");
  const next = key === "ArrowUp" ? row?.previousElementSibling : row?.nextElementSibling;
  const inputs = (within?: Element | null): HTMLInputElement[] => [
    ...(within?.querySelectorAll("input") ?? []),
  ];
  enter(inputs(next)[inputs(row).indexOf(target)]);
}

export function SheetView({ sheet }: { sheet: Sheet }): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  const { from, to, above, below, onScroll, reveal } = useWindow(scroller, sheet.length);
  const rows = useMemo(() => sheet.rows(from, to), [sheet, from, to]);
  useLayoutEffect(() => {
    if (!wantedLine.value) return;
    const { line, cell = "input" } = wantedLine.value;
    reveal(sheet.rowAt(line));
    requestAnimationFrame(() =>
      enter(scroller.current?.querySelector<HTMLElement>(`[data-line="${line}"] ${cell}`)),
    );
    wantedLine.value = undefined;
  }, [wantedLine.value]);
  const messages = [...errors.value, ...warnings.value];
  return (
    <div class="sheet" ref={scroller} onScroll={onScroll} onKeyDown={moveFocus}>
      <div style={{ height: `${above}px` }} />
      {rows.map((row) =>
        row.heading && row.section ? (
          <Heading key={-row.line} row={row} section={row.section} grid={template(row, rows)} />
        ) : (
          <Row
            key={row.line}
            row={row}
            grid={template(row, rows)}
            messages={messages.filter(({ line }) => line === row.line)}
          />
        ),
      )}
      <div style={{ height: `${below}px` }} />
      <Choice<Section | "">
        bare
        label={t("addTable")}
        value=""
        choices={["", ...SECTIONS]}
        name={(section) => (section ? t(`section.${section}`) : t("addTable"))}
        onChange={(section) => {
          if (section) addRow(section);
        }}
      />
    </div>
  );
}
