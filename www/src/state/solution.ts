// The adjustment that follows the text and the settings.

import { batch, computed, effect, signal } from "@preact/signals";
import type {
  Adjustment,
  ConditionResult,
  Intersection,
  IntersectionOptions,
  Message,
  Options,
  Place,
} from "korrelat";
import { Lane } from "../solver/lane.ts";
import { byContent } from "./byContent.ts";
import { documentId, settings, text } from "./document.ts";
import { shownCoordinates } from "./earth.ts";
import { angleUnit, language } from "./preferences.ts";
import { preparedView, prepareViews, sliderKey } from "./prepared.ts";
import { FINISHED, sortOut } from "./unfinished.ts";

export const live = new Lane();

/** The last good results, and the text that they came from. */
export const result = signal<Adjustment | undefined>(undefined);
export const intersection = signal<Intersection | undefined>(undefined);
export const solvedText = signal("");
export const solvedId = signal("");
export const scene = signal<string | undefined>(undefined);
/** The scene is that of a typed model. */
export const drawsModel = signal(false);
export const errors = signal<Message[]>([]);
/** The errors, sorted into what is absent and what is wrong. */
export const unfinished = signal(FINISHED);
/** The text that the errors or the warnings are about. */
export const checkedText = signal("");
export const misclosures = signal<ConditionResult[]>([]);
export const onEllipsoid = computed(() => intersection.value !== undefined);
export const isInDegrees = computed(() => onEllipsoid.value || result.value?.earth?.source === "geographic");
export const isCurved = computed(() => result.value?.earth !== undefined);
export const isLocated = computed(() => onEllipsoid.value || (result.value?.earth?.located ?? false));
export const hasResult = computed(() => (intersection.value ?? result.value) !== undefined);
export const stale = computed(() => errors.value.length > 0);
export const warnings = byContent(() =>
  stale.value ? [] : ((intersection.value ?? result.value)?.warnings ?? []),
);
/** The names of the orientation marks. */
export const marks = byContent(
  () => result.value?.points.filter(({ mark }) => mark).map(({ name }) => name) ?? [],
);
export const isDesign = computed(() => result.value?.design ?? false);
export const solvedModel = computed(() => result.value?.model !== undefined);
/** No estimate differs from another, as in a propagation of errors. */
export const isExactModel = computed(() => solvedModel.value && result.value?.redundancy === 0);
export const hasForms = computed(() => result.value?.forms !== undefined);
export const observationCount = computed(() => result.value?.observations.length ?? 0);
/** A tab's own tables then take over a frame to arrive and lay out. */
export const hasLongTables = computed(() => observationCount.value > 30);
/** Where the ellipsoid's searches start until the user says otherwise. */
export const suggestedStart = signal<Place | undefined>(undefined);

export const options = computed((): Options => {
  const own = Object.entries(settings.value).filter(
    ([name]) => !name.startsWith("search") && !name.startsWith("exercise"),
  );
  const { exercise, exerciseUnit = angleUnit.value } = settings.value;
  return {
    ...Object.fromEntries(own),
    coordinates: shownCoordinates.value,
    language: language.value,
    angleUnit: exercise ? exerciseUnit : angleUnit.value,
  };
});

/** The options of the working, its marking and the exports. */
export const workingOptions = computed((): Options => {
  const { method, exerciseConditions, exercise, exerciseChecking, weightConstant } = settings.value;
  // Sheets that were handed out, and answers that were saved, give the first observation the weight 1.
  const usual = (exercise ?? false) || exerciseChecking ? undefined : 1;
  return {
    ...options.value,
    weightConstant: weightConstant ?? usual,
    ownConditions: method === "conditions" ? exerciseConditions : undefined,
  };
});

/** The options of the data alone, for views that choose their own method and exponent. */
export const dataOptions = byContent((): Options => {
  const { correlation, form, scale, blunder, toleranceFactor } = settings.value;
  const { lineWeights, weightConstant, lpWeights, lpAccuracy } = settings.value;
  return {
    lineWeights,
    weightConstant,
    lpWeights,
    lpAccuracy,
    correlation,
    form,
    scale,
    blunder,
    toleranceFactor,
    language: language.value,
    angleUnit: angleUnit.value,
  };
});

export const searchOptions = computed((): IntersectionOptions => {
  const { searchMethod, searchStart, searchStep, searchTolerance, searchRefine } = settings.value;
  const degrees = (arcseconds?: number): number | undefined =>
    arcseconds === undefined ? undefined : arcseconds / 3600;
  return {
    method: searchMethod,
    start: searchStart ?? suggestedStart.value,
    step: degrees(searchStep),
    tolerance: degrees(searchTolerance),
    refine: searchRefine,
  };
});

let [requests, shownRequest] = [0, 0];

export function forgetResults(): void {
  batch(() => {
    result.value = intersection.value = scene.value = undefined;
    drawsModel.value = false;
    [errors.value, misclosures.value, unfinished.value] = [[], [], FINISHED];
    solvedText.value = "";
  });
}

async function solve(
  source: string,
  id: string,
  chosen: Options,
  search: IntersectionOptions,
): Promise<void> {
  const [request, key] = [++requests, sliderKey(source, chosen)];
  const ready = preparedView(key, chosen);
  // Or the progress of a stop that has been passed would stay over the drawing.
  if (ready && live.progress.peek() !== undefined) live.close();
  const answer = await (ready
    ? Promise.resolve({ value: ready, errors: undefined })
    : live.run("view", source, chosen));
  const view = answer?.value;
  // A newer text is already on its way, and a second request would push it out of the lane.
  if (!answer || (view?.ellipsoid && (source !== text.peek() || search !== searchOptions.peek()))) return;
  const found = view?.ellipsoid
    ? await live.run("ellipsoidIntersection", source, search)
    : { value: undefined, errors: undefined };
  // A prepared view overtakes a request that is still being solved.
  if (!found || request < shownRequest) return;
  shownRequest = request;
  // The text may no longer say where on the Earth it is, or may now say it in the very kind that was chosen.
  if (
    chosen.coordinates &&
    view &&
    (view.result?.earth?.source ?? chosen.coordinates) === chosen.coordinates
  ) {
    shownCoordinates.value = undefined;
    return;
  }
  if (view?.result) prepareViews(source, chosen, view);
  batch(() => {
    const faults = found.errors ?? answer.errors ?? view?.errors ?? [];
    // The last good result is worth showing only beside the network that it came from.
    if (faults.length > 0 && (id !== solvedId.peek() || !hasResult.peek())) {
      forgetResults();
      solvedId.value = id;
    }
    checkedText.value = source;
    unfinished.value = sortOut(source, faults);
    // One empty list in place of another would redraw the data at every stop of the slider.
    if (faults.length > 0 || stale.peek())
      [errors.value, misclosures.value] = [faults, view?.misclosures ?? []];
    if (view?.scene) [scene.value, drawsModel.value] = [view.scene, view.result?.model !== undefined];
    if (view?.result ?? found.value) {
      result.value = view?.result ?? undefined;
      intersection.value = found.value;
      [solvedText.value, solvedId.value] = [source, id];
    }
  });
}

export function solveAgain(): void {
  void solve(text.value, documentId.value, options.value, searchOptions.value);
}

export function startSolving(): void {
  effect(solveAgain);
}
