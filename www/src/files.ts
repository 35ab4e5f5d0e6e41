// Files in and out.

import { checkSize, type Exported, type ExportFormat, type Paste } from "korrelat";
import { take } from "./editor/pasting.ts";
import { Lane, type Answer } from "./solver/lane.ts";
import { faultsOrCrash, text } from "./state/document.ts";
import { notice, showFaults } from "./state/notice.ts";
import { language } from "./state/preferences.ts";
import { options, result, workingOptions } from "./state/solution.ts";
import { sentence, t } from "./strings/index.ts";

export const transfers = new Lane();

export function download(content: BlobPart, name: string): void {
  const anchor = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(new Blob([content])),
    download: name,
  });
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

export function fileName(extension: string, words = result.value?.title ?? ""): string {
  const title = words
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 60);
  return `${title || t("untitledFile")}.${extension}`;
}

export async function openFile(file: File): Promise<void> {
  try {
    checkSize(file.size);
    const source = { loaded: text.value, pasted: new Uint8Array(await file.arrayBuffer()) };
    const read = (asNew: boolean): Promise<Answer<Paste> | undefined> =>
      transfers.runWithFiles("paste", source.loaded, source.pasted, { asNew, language: language.value });
    let answer = await read(false);
    // A file that names its own sections stands alone, even without a list of points.
    if (answer?.value?.effect === "section" && answer.value.parts.length === 0) answer = await read(true);
    if (answer?.errors) showFaults(answer.errors);
    else if (answer) take(source, answer.value);
  } catch (error) {
    showFaults(faultsOrCrash(error));
  }
}

export function saveText(): void {
  const extension = { "<": "xml", "{": "json" }[text.value.trimStart().charAt(0)] ?? "txt";
  download(text.value, fileName(extension));
}

async function written(format: ExportFormat): Promise<Exported | undefined> {
  // A file of the network holds the data as entered, without a trial blunder.
  const chosen =
    format === "text" || format === "gama"
      ? { ...options.value, blunder: undefined }
      : { ...workingOptions.value, spreadsheetNames: true };
  const answer = await transfers.runWithFiles("exportAs", text.value, format, chosen);
  if (answer?.errors) showFaults(answer.errors);
  if (answer?.value?.warnings.length) notice.value = { text: answer.value.warnings.map(sentence).join(" ") };
  return answer?.value;
}

export async function exported(format: ExportFormat): Promise<string | undefined> {
  return (await written(format))?.content;
}

export const EXPORTS = {
  docx: "docx",
  xlsx: "xlsx",
  report: "html",
  latex: "tex",
  csv: "csv",
  "csv-semicolon": "csv",
  json: "json",
  svg: "svg",
  png: "png",
  gama: "xml",
  "north-east": "txt",
  "east-north": "txt",
  dxf: "dxf",
  geojson: "geojson",
} as const;

async function rasterise(svg: string): Promise<Blob> {
  const SHARPNESS = 3;
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * SHARPNESS, image.height * SHARPNESS);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}

export async function exportFile(format: keyof typeof EXPORTS): Promise<void> {
  const file = await written(format === "png" ? "svg" : format);
  if (!file) return;
  const content = file.bytes ? new Uint8Array(file.bytes) : file.content;
  download(format === "png" ? await rasterise(file.content) : content, fileName(EXPORTS[format]));
}
