// What the user is looking at: the open tab and lesson, and what is lit in the drawing and the tables.

import { signal } from "@preact/signals";
import type { Overlay } from "korrelat";

export const MAIN_TABS = ["results", "forms", "conditions", "working", "quality"] as const;
export const MORE_TABS = [
  "functions",
  "sweep",
  "solvers",
  "criteria",
  "simulation",
  "recurrent",
  "lab",
  "exercises",
] as const;
export const ELLIPSOID_TABS = ["results", "searches", "trace", "functions", "exercises"] as const;
export const MODEL_TABS = ["results", "working", "quality", "sweep", "simulation", "exercises"] as const;
export type Tab = (typeof MAIN_TABS | typeof MORE_TABS | typeof ELLIPSOID_TABS)[number];

export const tab = signal<Tab>("results");
export const lesson = signal<number | undefined>(undefined);
/** The results take the room of the data. */
export const wide = signal(false);
/** The data is shown as its text, and not as tables. */
export const editsText = signal(false);

/** What the pointer or the keyboard is on. */
export const pointed = signal<Pick<Overlay, "observations" | "points">>({});
/** What the open tab lays over the drawing. */
export const panelOverlay = signal<Overlay>({});
/** A line for the editor to bring into view, and a selector of the cell in it. */
export const wantedLine = signal<{ line: number; cell?: string } | undefined>(undefined);

export const TOOLS = ["look", "role", "measure"] as const;
export const DESIGN_TOOLS = ["point", "distances", "angles", "directions", "azimuths"] as const;
export const tool = signal<(typeof TOOLS | typeof DESIGN_TOOLS)[number]>("look");

type Handlers = Record<"onPointerEnter" | "onPointerLeave" | "onFocusIn" | "onFocusOut", () => void>;

/** Handlers that light something while an element has the pointer or the focus. */
export function pointing(at: typeof pointed.value): Handlers {
  const light = (): void => void (pointed.value = at);
  const clear = (): void => void (pointed.value = {});
  return { onPointerEnter: light, onPointerLeave: clear, onFocusIn: light, onFocusOut: clear };
}
