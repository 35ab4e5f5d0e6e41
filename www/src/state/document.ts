// The network being worked on, with undo and redo. The text is the only store of the data.

import { batch, computed, signal } from "@preact/signals";
import { edit, isModel, type Answers, type Edit, type Message } from "korrelat";
import { faultsOf } from "../solver/jobs.ts";
import { pageMessage } from "../strings/index.ts";
import { showFaults } from "./notice.ts";
import type { Settings, Work } from "./settings.ts";

interface Snapshot extends Work {
  /** Changes when another network is opened, and names its autosave. */
  id: string;
  /** It holds something that no example or lesson does. */
  own: boolean;
}

/** Changes of one sort that come faster than this are undone together. */
const BURST_MS = 800;
/** Characters kept for undoing. */
const HISTORY_SIZE = 100e6;

export const newId = (): string => Date.now().toString(36) + Math.random().toString(36).slice(2, 8);

export const current = signal<Snapshot>({ text: "", settings: { n: 2 }, id: newId(), own: false });
export const text = computed(() => current.value.text);
export const holdsModel = computed(() => isModel(text.value));
export const settings = computed(() => current.value.settings);
export const isExercise = computed(() => Boolean(settings.value.exercise));
export const documentId = computed(() => current.value.id);
export const history = signal<{ past: Snapshot[]; future: Snapshot[] }>({ past: [], future: [] });

let burst = { name: "", until: 0 };

function advance(next: Snapshot, burstName = ""): void {
  const continues = burstName !== "" && burstName === burst.name && Date.now() < burst.until;
  burst = { name: burstName, until: Date.now() + BURST_MS };
  const past = continues ? history.value.past : [...history.value.past, current.value];
  batch(() => {
    history.value = {
      past: past.slice(-Math.max(3, Math.min(500, Math.floor(HISTORY_SIZE / (next.text.length + 1))))),
      future: [],
    };
    current.value = next;
  });
}

export function setText(changed: string, burstName?: string): void {
  if (changed !== text.value) advance({ ...current.value, text: changed, own: true }, burstName);
}

/** A change that is undone together with the one before it. */
export function amendText(changed: string): void {
  current.value = { ...current.value, text: changed };
}

/** Opens another network. The present one stays in its autosave, and one undo away. */
export function open(work: Work, own: boolean): void {
  advance({ ...work, id: newId(), own });
}

export function configure(changes: Partial<Settings>): void {
  current.value = { ...current.value, settings: { ...settings.value, ...changes } };
}

/** The compass rule goes with no other exponent, loss or search, and gives way to any of them. */
export function withoutCompass(): Partial<Settings> {
  return settings.peek().method === "compass" ? { method: undefined } : {};
}

/** A student's answers are work of their own, and so are saved like a changed text. */
export function keepAnswers(exerciseAnswers: Answers): void {
  current.value = { ...current.value, settings: { ...settings.value, exerciseAnswers }, own: true };
}

export function edited(from: string, ...changes: Edit[]): string | undefined {
  try {
    return changes.reduce((soFar, change) => edit(soFar, change), from);
  } catch (error) {
    showFaults(faultsOrCrash(error));
    return undefined;
  }
}

export function applyEdit(change: Edit, burstName?: string): void {
  setText(edited(text.value, change) ?? text.value, burstName);
}

export function faultsOrCrash(error: unknown): Message[] {
  return faultsOf(error) ?? [pageMessage("unreadable")];
}

export function travel(direction: "past" | "future"): void {
  const target = history.value[direction].at(-1);
  if (!target) return;
  const opposite = direction === "past" ? "future" : "past";
  burst.name = "";
  batch(() => {
    history.value = {
      ...history.value,
      [direction]: history.value[direction].slice(0, -1),
      [opposite]: [...history.value[opposite], current.value],
    };
    // Within one network only the data goes back, not the slider.
    current.value = target.id === documentId.value ? { ...current.value, text: target.text } : target;
  });
}
