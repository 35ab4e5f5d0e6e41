import { language } from "./state/preferences.ts";
import { t } from "./strings/index.ts";

const files = import.meta.glob<string>("../examples/*.txt", {
  query: "?raw",
  import: "default",
  eager: true,
});

export const EXAMPLES = [
  "quadrilateral",
  "central",
  "pentagon",
  "chain",
  "traverse",
  "unoriented",
  "trilateration",
  "directions",
  "levelling",
  "gnss",
  "spatial",
  "free",
  "blunder",
  "design",
  "ellipsoid",
] as const;
export type Example = (typeof EXAMPLES)[number];

/** The words of the examples' settings, which the tables show as they are written. */
const RUSSIAN: Record<string, string | undefined> = {
  sigma: "ско",
  angle: "угол",
  direction: "направление",
  distance: "расстояние",
  levelling: "превышение",
  "slope-distance": "наклонное",
  "zenith-angle": "зенит",
  mm: "мм",
  design: "проект",
  ellipsoid: "эллипсоид",
  Krasovsky: "Красовского",
  title: "название",
};

/** An example's text, with its title and settings in the reader's language. */
export function exampleText(name: Example): string {
  const text = (files[`../examples/${name}.txt`] ?? "").replace(/^title .*/, `title ${t(`example.${name}`)}`);
  const inRussian = (head: string): string => head.replace(/[a-z-]+/gi, (word) => RUSSIAN[word] ?? word);
  return language.value === "ru" ? text.replace(/^[^[]*/, inRussian) : text;
}
