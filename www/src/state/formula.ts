// Away from least squares a method's own formula gives other errors than the expected ones.

import { computed, signal } from "@preact/signals";
import { result } from "./solution.ts";

/** The name of that formula; undefined where there is only one set of errors. */
export const ownFormula = computed((): "published" | "reweighted" | undefined => {
  const own = result.value;
  if (!own?.points.some(({ propagatedError }) => propagatedError !== undefined)) return undefined;
  return own.loss ? "reweighted" : "published";
});

/** The drawing has that formula's ellipses. */
export const drawsOwnFormula = signal(false);
