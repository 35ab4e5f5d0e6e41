// A small network is solved for every stop of the slider beforehand, so that a drag only has to draw.

import type { Options, View } from "korrelat";
import { Lane } from "../solver/lane.ts";

export const SLIDER = { least: 1, most: 3, step: 0.05 };
const STOPS = Array.from({ length: Math.round((SLIDER.most - SLIDER.least) / SLIDER.step) + 1 }, (_, index) =>
  Number((SLIDER.least + index * SLIDER.step).toFixed(3)),
);
/** Past either, all the stops would take many seconds and tens of megabytes. */
const [MOST_POINTS, MOST_OBSERVATIONS] = [200, 2500];
/** Typing should not start the work anew at every key. */
const TYPING_MS = 200;

const lane = new Lane();
let prepared = { key: "", views: new Map<number, View>() };
let timer: ReturnType<typeof setTimeout> | undefined;

/** The same for every n. */
export function sliderKey(source: string, options: Options): string {
  return JSON.stringify({ ...options, n: undefined }) + source;
}

export function preparedView(key: string, { n }: Options): View | undefined {
  return key === prepared.key && typeof n === "number" ? prepared.views.get(n) : undefined;
}

/** Starts on all the stops, the nearest first, given the view at one. */
export function prepareViews(source: string, options: Options, { result }: View): void {
  const key = sliderKey(source, options);
  if (key === prepared.key) return;
  const { views } = (prepared = { key, views: new Map<number, View>() });
  clearTimeout(timer);
  if (lane.progress.peek() !== undefined) lane.close();
  if (!result || result.design || result.loss || options.multiCriteria) return;
  if (result.points.length > MOST_POINTS || result.observations.length > MOST_OBSERVATIONS) return;
  const away = (n: number): number => Math.abs(n - Number(options.n));
  const stops = STOPS.toSorted((a, b) => away(a) - away(b));
  timer = setTimeout(
    () => lane.stream("views", [source, stops, options], ([n, view]) => views.set(n, view)),
    TYPING_MS,
  );
}
