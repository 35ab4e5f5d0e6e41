// Keeps work across reloads. A tab's own state is in session storage; each network that the user has
// changed also has an entry of its own in local storage, which only its last writer may replace.

import { effect, signal } from "@preact/signals";
import { exampleText } from "../examples.ts";
import { faultsOf } from "../solver/jobs.ts";
import { pageMessage } from "../strings/index.ts";
import { current, newId, open } from "./document.ts";
import { LINK, pageAddress, workInLink } from "./link.ts";
import { showFaults } from "./notice.ts";
import { VERSION, workFrom, type Work } from "./settings.ts";
import { asRecord, keys, read, write } from "./storage.ts";

const TAB = "korrelat.tab";
const PREFIX = "korrelat.work.";
const DELAY_MS = 250;

export interface Autosave extends Work {
  key: string;
  savedAt: number;
}

export const saveFailed = signal(false);

/** For each network of this tab: its entry, and the stamp that this tab last wrote there. */
const entries = new Map<string, { key: string; stamp: string }>();
let saved: unknown;

export function autosaves(): Autosave[] {
  const load = (key: string): Autosave[] => {
    const stored = read("localStorage", key);
    const work = workFrom(stored);
    return work ? [{ ...work, key, savedAt: Number(asRecord(stored).savedAt) }] : [];
  };
  return keys("localStorage")
    .filter((key) => key.startsWith(PREFIX))
    .flatMap(load)
    .sort((a, b) => b.savedAt - a.savedAt);
}

export function forget({ key }: Autosave): void {
  write("localStorage", key, undefined);
}

/** Opens an autosave. It is copied at the first change, so that another tab that has it open keeps its own. */
export function resume(work: Work): void {
  open({ text: work.text, settings: work.settings }, false);
}

function save(snapshot = current.peek()): void {
  if (snapshot === saved) return;
  saved = snapshot;
  const { id, own, text, settings } = snapshot;
  const stored = { version: VERSION, text, settings };
  let kept = true;
  if (own) {
    const last = entries.get(id);
    const isMine = last && asRecord(read("localStorage", last.key)).stamp === last.stamp;
    const entry = { key: isMine ? last.key : PREFIX + newId(), stamp: newId() };
    kept = write("localStorage", entry.key, { ...stored, stamp: entry.stamp, savedAt: Date.now() });
    if (kept) entries.set(id, entry);
  }
  write("sessionStorage", TAB, { ...stored, own, ...entries.get(id) });
  saveFailed.value = !kept;
}

/** A student who scans the same sheet again goes on from their own answers. */
function withOwnAnswers(work: Work): Work {
  if (!work.settings.exercise || work.settings.exerciseAnswers) return work;
  const begun = autosaves().find(
    ({ text, settings }) =>
      text === work.text && settings.method === work.settings.method && settings.exerciseAnswers,
  );
  const { exerciseAnswers, exerciseStudent } = begun?.settings ?? {};
  return { ...work, settings: { ...work.settings, exerciseAnswers, exerciseStudent } };
}

async function followLink(): Promise<void> {
  const [, version, payload] = LINK.exec(location.hash) ?? [];
  if (version === undefined || payload === undefined) return;
  try {
    const work = await workInLink(version, payload);
    if (!work) showFaults([pageMessage("newerLink")]);
    else {
      open(withOwnAnswers(work), false);
      // Or a reload would put the link's network over what has been done to it since.
      history.replaceState(null, "", pageAddress());
    }
  } catch (error) {
    showFaults(faultsOf(error) ?? [pageMessage("damagedLink")]);
  }
}

export async function restoreWork(): Promise<void> {
  const tab = asRecord(read("sessionStorage", TAB));
  const { text, settings } = workFrom(tab) ??
    autosaves()[0] ?? { text: exampleText("quadrilateral"), settings: { n: 2 } };
  current.value = { text, settings, id: newId(), own: tab.own === true };
  if (typeof tab.key === "string" && typeof tab.stamp === "string")
    entries.set(current.value.id, { key: tab.key, stamp: tab.stamp });
  await followLink();

  let last = current.peek();
  effect(() => {
    if (current.value.id !== last.id) save(last);
    last = current.value;
    const timer = setTimeout(() => save(), DELAY_MS);
    return () => clearTimeout(timer);
  });
  addEventListener("hashchange", () => void followLink());
  document.addEventListener("visibilitychange", () => save());
  addEventListener("pagehide", () => save());
  addEventListener("beforeunload", (event) => {
    // Leaving a field commits what has been typed in it.
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
    save();
    if (saveFailed.value) event.preventDefault();
  });
}
