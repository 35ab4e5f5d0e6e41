// A network is solved for every stop of the slider beforehand, so that a drag only has to draw.

import type { Options, View } from "korrelat";
import type { Stop } from "../solver/jobs.ts";
import { Lane } from "../solver/lane.ts";
import { unpack, type Packed } from "../solver/packed.ts";

export const SLIDER = { least: 1, most: 3, step: 0.05 };
const STOPS = Array.from({ length: Math.round((SLIDER.most - SLIDER.least) / SLIDER.step) + 1 }, (_, index) =>
  Number((SLIDER.least + index * SLIDER.step).toFixed(3)),
);
/** Past these, all the stops would take minutes. Only the default method is quick enough for the larger. */
const MOST = { points: 200, observations: 2500 };
const MOST_BY_DEFAULT = { points: 1100, observations: 6500 };
/** Typing should not start the work anew at every key. */
const TYPING_MS = 200;

const lane = new Lane();
let prepared = { key: "", views: new Map<number, Packed<unknown>>() };
let timer: ReturnType<typeof setTimeout> | undefined;

/** The same for every n. */
export function sliderKey(source: string, options: Options): string {
  return JSON.stringify({ ...options, n: undefined }) + source;
}

export function preparedView(key: string, { n }: Options): View | undefined {
  const packed = key === prepared.key && typeof n === "number" ? prepared.views.get(n) : undefined;
  return packed && unpack(packed);
}

/** Starts on all the stops, the nearest first, given the view at one. */
export function prepareViews(source: string, options: Options, { result }: View): void {
  const key = sliderKey(source, options);
  if (key === prepared.key) return;
  const { views } = (prepared = { key, views: new Map<number, Packed<unknown>>() });
  clearTimeout(timer);
  if (lane.progress.peek() !== undefined) lane.close();
  if (!result || result.design || result.loss || options.multiCriteria || options.method === "compass")
    return;
  const { method = "parametric", solver = "auto", iterateVariances } = options;
  const most = method === "parametric" && solver === "auto" && !iterateVariances ? MOST_BY_DEFAULT : MOST;
  if (result.points.length > most.points || result.observations.length > most.observations) return;
  const away = (n: number): number => Math.abs(n - Number(options.n));
  const stops = STOPS.toSorted((a, b) => away(a) - away(b));
  const shapes = new Map<string, unknown>();
  const keep = ([n, packed]: Stop): void => {
    if (!shapes.has(packed.shape)) shapes.set(packed.shape, JSON.parse(packed.shape));
    views.set(n, { ...packed, shape: shapes.get(packed.shape) });
  };
  timer = setTimeout(() => lane.stream([source, stops, options], keep), TYPING_MS);
}
