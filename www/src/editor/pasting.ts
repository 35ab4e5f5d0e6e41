// Takes a paste or a file: at once where it is clear, through the dialog where it is not.

import { signal } from "@preact/signals";
import { paste, type Message, type Paste, type PasteChoices } from "korrelat";
import { loadFilesModule } from "../solver/module.ts";
import { faultsOrCrash, holdsModel, open, setText, text } from "../state/document.ts";
import { notice, showFaults } from "../state/notice.ts";
import { language } from "../state/preferences.ts";
import { sentence, t } from "../strings/index.ts";

export interface Source {
  /** The text that it goes into. */
  loaded: string;
  /** Text, HTML or the bytes of a file. */
  pasted: string | Uint8Array;
  choices?: PasteChoices;
}

/** What the dialog shows. */
export const pending = signal<Source | undefined>(undefined);

/** The dialog lists them all. */
const WARNINGS_IN_NOTICE = 2;

function summary({ effect, rowCount, warnings, instrument }: Paste): string {
  const taken = t(effect === "network" ? "pastedAsNew" : "pasted", { count: rowCount });
  const more = warnings.length - WARNINGS_IN_NOTICE;
  return [
    instrument ? t(`instrument.${instrument.format}`) : rowCount > 0 ? taken : t("pastedSentences"),
    ...warnings.slice(0, WARNINGS_IN_NOTICE).map(sentence),
    ...(more > 0 ? [t("moreWarnings", { count: more })] : []),
  ].join(" ");
}

/** Opens the dialog if the reading has no text yet, or the table is likelier to be for a typed model. */
export function take(source: Source, read: Paste, isConfirmed = false): void {
  const review = (): void => void (pending.value = source);
  notice.value = undefined;
  if (read.text === undefined || (read.isLikelyModel && !isConfirmed)) {
    review();
    return;
  }
  if (read.effect === "network" || read.effect === "figure")
    open({ text: read.text, settings: { n: 2 } }, true);
  else setText(read.text);
  if (read.parts.length > 0 || read.instrument)
    notice.value = {
      text: summary(read),
      isWarning: read.warnings.length > 0,
      action: { label: "pasteTitle", run: review },
    };
  else if (read.warnings.length > 0)
    notice.value = { text: read.warnings.map(sentence).join(" "), isWarning: true };
}

export function clipboardSheet(clipboard: DataTransfer): string {
  const [html, plain] = [clipboard.getData("text/html"), clipboard.getData("text/plain")];
  // Only the plain text has what stood outside the table, such as a section's name.
  if (/^\s*\[[\p{L} -]{5,}\]\s*$/mu.test(plain)) return plain;
  // In plain text a raised zero, a footnote's mark or a struck figure runs into the number beside it.
  const needsMarkup = /<(table|sup|del|s|strike)\b|font-family:\s*["']?symbol/i.test(html);
  return needsMarkup ? `<html>${html}` : plain;
}

/** A paste into a field is that field's, unless it is a table or replaces the whole text. */
export function onPaste(event: ClipboardEvent): void {
  const { target, clipboardData } = event;
  if (!clipboardData || pending.value) return;
  const source = { loaded: text.value, pasted: clipboardSheet(clipboardData) };
  const hasLines =
    /\S\s*[\r\n]\s*\S/.test(clipboardData.getData("text/plain")) || /<table/i.test(source.pasted);
  if (target instanceof HTMLInputElement && target.type === "text" && !hasLines) return;
  if (target instanceof HTMLTextAreaElement && !(hasLines && isForTheNetwork(target, source.pasted))) return;
  if (source.pasted.trim() === "") return;
  event.preventDefault();
  void readAndTake(source);
}

/** HTML and the text of an instrument's file need the module for files, which may not have come yet. */
const lacksFilesModule = (faults: Message[]): boolean => faults[0]?.code === "files-module-missing";

async function readAndTake(source: Source, mayFetch = true): Promise<void> {
  try {
    take(source, paste(source.loaded, source.pasted, { language: language.value }));
  } catch (error) {
    const faults = faultsOrCrash(error);
    const isFetched = mayFetch && lacksFilesModule(faults) && (await loadFilesModule());
    if (isFetched) await readAndTake(source, false);
    else showFaults(faults);
  }
}

function isForTheNetwork(area: HTMLTextAreaElement, pasted: string): boolean {
  try {
    const { effect, question, parts, instrument, isLikelyModel = false } = paste(text.value, pasted);
    const replacesAll = area.selectionEnd - area.selectionStart === area.value.length;
    // Rows that are pasted into a model are its data.
    if (holdsModel.value && !replacesAll) return false;
    // Numbered values name no points, so they can mean nothing as lines of the text.
    const isNameless = effect === "values" || question === "figure";
    const hasHeader = parts.some((part) => part.kind === "table" && part.columns.some(({ title }) => title));
    return (
      isNameless ||
      instrument !== undefined ||
      (hasHeader && effect !== "section") ||
      (replacesAll && (parts.length > 0 || isLikelyModel))
    );
  } catch (error) {
    return lacksFilesModule(faultsOrCrash(error));
  }
}
