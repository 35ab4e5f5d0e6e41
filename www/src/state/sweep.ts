// The residuals and positions at every n, for the chart under the slider and the paths in the drawing.

import { computed, effect, signal } from "@preact/signals";
import type { Message, Sweep } from "korrelat";
import { Lane } from "../solver/lane.ts";
import { pageMessage } from "../strings/index.ts";
import { robustLoss } from "./loss.ts";
import { dataOptions, isDesign, observationCount, solvedModel, solvedText } from "./solution.ts";

/** Past this many observations the sweep is left to its own tab. */
const MOST_OBSERVATIONS = 1500;

export const liveSweep = signal<Sweep | undefined>(undefined);
/** Why there is no sweep. */
export const sweepFault = signal<Message | undefined>(undefined);

const lane = new Lane();
const count = computed(() => (isDesign.value || solvedModel.value ? 0 : observationCount.value));

effect(() => {
  const source = solvedText.value;
  if (robustLoss.value && count.value > 0) {
    liveSweep.value = sweepFault.value = undefined;
    return;
  }
  if (count.value === 0 || count.value > MOST_OBSERVATIONS) {
    const reason = isDesign.value ? "noSweepInDesign" : count.value > 0 && "sweepTooLarge";
    [liveSweep.value, sweepFault.value] = [undefined, reason ? pageMessage(reason) : undefined];
    return;
  }
  const range = { step: count.value <= 40 ? 0.05 : count.value <= 150 ? 0.1 : 0.25, brief: true };
  void lane.run("sweep", source, range, dataOptions.value).then((answer) => {
    if (answer && source === solvedText.peek() && !robustLoss.peek())
      [liveSweep.value, sweepFault.value] = [answer.value, answer.errors?.[0]];
  });
});
