// Typed models to start from. Each has data of its own, so that it opens solved.

import { paste } from "korrelat";
import { language } from "./state/preferences.ts";
import { term } from "./strings/index.ts";

const files = import.meta.glob<string>("../models/*.txt", { query: "?raw", import: "default", eager: true });

export const MODELS = [
  "propagation",
  "series",
  "pairs",
  "line",
  "polynomial",
  "circle",
  "plane",
  "similarity",
  "affine",
  "seven-parameters",
  "conditions",
] as const;
export type ModelName = (typeof MODELS)[number];

/** A file that is a bare table gets the formulas that the same table would get if it were pasted. */
export function modelText(name: ModelName): string {
  const file = files[`../models/${name}.txt`] ?? "";
  if (!file.startsWith("[")) {
    const { models = [] } = paste("", file, { language: language.value });
    return models.find(({ template }) => template === name)?.text ?? "";
  }
  const sections = file.replace(/^\[(.+)\]$/gm, (_, word: string) => `[${term(`keyword.${word}`)}]`);
  return `${term("keyword.title")} ${term(`template.${name}`)}\n\n${sections}`;
}
