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
  "zone",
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
  azimuth: "азимут",
  zenith: "зенит",
  vector: "вектор",
  coordinate: "координата",
  mm: "мм",
  design: "проект",
  ellipsoid: "эллипсоид",
  Krasovsky: "Красовского",
  projection: "проекция",
  local: "местная",
  "gauss-kruger": "Гаусса-Крюгера",
  distances: "расстояния",
  ground: "на местности",
  title: "название",
};

/** A word of a setting in the reader's language. */
export function settingWord(word: string): string {
  return (language.value === "ru" ? RUSSIAN[word] : undefined) ?? word;
}

/** An example's text, with its title and settings in the reader's language. */
export function exampleText(name: Example): string {
  const text = (files[`../examples/${name}.txt`] ?? "").replace(/^title .*/, `title ${t(`example.${name}`)}`);
  return text.replace(/^[^[]*/, (settings) => settings.replace(/[a-z-]+/gi, settingWord));
}
