import type { VNode } from "preact";
import { t } from "../strings/index.ts";
import { IconButton, Slider } from "./controls.tsx";
import { usePlayback } from "./usePlayback.ts";

const STEP_MS = 600;

/** Steps from 0 to `last`, by hand or by itself. */
export function Stepper({
  step,
  last,
  lastName,
  onChange,
}: {
  step: number;
  last: number;
  /** For a last step that stands for all the rest. */
  lastName?: string;
  onChange: (step: number) => void;
}): VNode {
  const [playing, setPlaying] = usePlayback(STEP_MS, () => {
    onChange(Math.min(step + 1, last));
    return step + 1 < last;
  });
  const toggle = (): void => {
    if (!playing && step >= last) onChange(0);
    setPlaying(!playing);
  };
  return (
    <div class="row stepper">
      <IconButton icon={playing ? "❚❚" : "▶"} label={t(playing ? "pause" : "play")} onClick={toggle} />
      <IconButton
        icon="‹"
        label={t("previousStep")}
        disabled={step <= 0}
        onClick={() => onChange(step - 1)}
      />
      <IconButton icon="›" label={t("nextStep")} disabled={step >= last} onClick={() => onChange(step + 1)} />
      <Slider
        label={t("step")}
        value={step}
        range={[0, last, 1]}
        shown={lastName === undefined ? `${step} / ${last}` : step < last ? String(step) : lastName}
        onChange={onChange}
      />
    </div>
  );
}
