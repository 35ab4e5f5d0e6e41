// The network as editable tables. Each change is an edit of the text.

import type { Section, Sheet, SheetRow } from "korrelat";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { wantedLine } from "../state/focus.ts";
import { isCurved } from "../state/solution.ts";
import { t } from "../strings/index.ts";
import { Choice } from "../ui/controls.tsx";
import { enter } from "../ui/enter.ts";
import { useWindow, WHOLE } from "../ui/useWindow.ts";
import { addRow } from "./changes.ts";
import { gridOf, needsRoom } from "./columns.ts";
import { moveFocus } from "./keys.ts";
import { Heading, Row } from "./SheetRows.tsx";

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
const OF_EARTH: Section[] = ["geoid"];

export function SheetView({ sheet }: { sheet: Sheet }): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  const { from, to, above, below, onScroll, reveal } = useWindow(scroller, sheet.length);
  const rows = useMemo(() => sheet.rows(from, to), [sheet, from, to]);
  // By the first rows, so that scrolling never changes the layout.
  const isRoomy = useMemo(() => needsRoom(sheet.rows(0, WHOLE)), [sheet]);
  useLayoutEffect(() => {
    if (!wantedLine.value) return;
    const { line, cell = "input" } = wantedLine.value;
    const find = (): HTMLElement | null | undefined =>
      scroller.current?.querySelector<HTMLElement>(`[data-line="${line}"] ${cell}`);
    // At once if it is drawn, or the keys typed before the next frame would go to the cell that was left.
    enter(find());
    if (document.activeElement !== find()) {
      reveal(sheet.rowAt(line));
      requestAnimationFrame(() => enter(find()));
    }
    wantedLine.value = undefined;
  }, [wantedLine.value]);
  const inSameTable = (row: SheetRow, other?: SheetRow): SheetRow | undefined =>
    other && !other.heading && other.section === row.section ? other : undefined;
  return (
    <div
      class={`sheet ${isRoomy ? "roomy" : ""}`}
      ref={scroller}
      onScroll={onScroll}
      onKeyDown={(event) => moveFocus(event, rows)}
    >
      <div style={{ height: `${above}px` }} />
      {rows.map((row, index) =>
        row.heading && row.section ? (
          <Heading key={-row.line} row={row} section={row.section} grid={gridOf(row, rows)} />
        ) : (
          <Row key={row.line} row={row} grid={gridOf(row, rows)} above={inSameTable(row, rows[index - 1])} />
        ),
      )}
      <div style={{ height: `${below}px` }} />
      <Choice<Section | "">
        bare
        label={t("addTable")}
        value=""
        choices={["", ...SECTIONS, ...(isCurved.value ? OF_EARTH : [])]}
        name={(section) => (section ? t(`section.${section}`) : t("addTable"))}
        onChange={(section) => {
          if (section) addRow(section);
        }}
      />
    </div>
  );
}
