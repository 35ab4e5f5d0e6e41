// The classes of work, which give precisions and tolerances.

import type { Kind } from "korrelat";
import { language } from "../state/preferences.ts";
import { result } from "../state/solution.ts";

/** Each class with its name in a Russian text. */
const TRAVERSE_CLASSES = {
  theodolite: "теодолитный",
  "polygonometry-rank-2": "полигонометрия-2-разряда",
  "polygonometry-rank-1": "полигонометрия-1-разряда",
  "polygonometry-4": "полигонометрия-4-класса",
};
const TRIANGULATION_CLASSES = {
  "triangulation-rank-2": "триангуляция-2-разряда",
  "triangulation-rank-1": "триангуляция-1-разряда",
  "triangulation-4": "триангуляция-4-класса",
};
const LEVELLING_CLASSES = {
  "levelling-technical": "нивелирование-техническое",
  "levelling-IV": "нивелирование-IV",
  "levelling-III": "нивелирование-III",
  "levelling-II": "нивелирование-II",
  "us-third": "сша-3",
  "us-second-II": "сша-2-II",
  "us-second-I": "сша-2-I",
  "us-first-II": "сша-1-II",
  "us-first-I": "сша-1-I",
};
const CLASSES = { ...TRAVERSE_CLASSES, ...TRIANGULATION_CLASSES, ...LEVELLING_CLASSES };
export type Class = keyof typeof CLASSES;

export function countOf(...kinds: Kind[]): number {
  return result.value?.observations.filter(({ kind }) => kinds.includes(kind)).length ?? 0;
}

/** A traverse has a side for every angle or pair of directions, and a triangulation has only a few bases. */
export function suitableClasses(inPlan: boolean, inHeight: boolean): Class[] {
  const angles = countOf("angle", "azimuth") + countOf("direction") / 2;
  const isTraverse = 3 * countOf("distance", "slope-distance") >= angles;
  return Object.keys({
    ...(inPlan && angles > 0 && (isTraverse ? TRAVERSE_CLASSES : TRIANGULATION_CLASSES)),
    ...(inHeight && LEVELLING_CLASSES),
  }) as Class[];
}

/** As a text in the reader's language names it. */
export function classWord(name: Class): string {
  return language.value === "ru" ? CLASSES[name] : name;
}
