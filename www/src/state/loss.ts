// The robust loss that takes the place of Lp, if one is chosen.

import { computed } from "@preact/signals";
import { lossCurves } from "korrelat";
import { settings } from "./document.ts";

export const TUNING_SLIDER = { least: 0.5, most: 8, step: 0.1 };

export const robustLoss = computed(() => (settings.value.loss === "lp" ? undefined : settings.value.loss));

/** Its constant: the library's own until the user sets one. */
export const tuning = computed(
  () => settings.value.tuning ?? lossCurves([], { loss: robustLoss.value }).tuning ?? 1,
);
