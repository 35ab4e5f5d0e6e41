// The main slider: the exponent n, or the constant c of a robust loss.

import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { configure, documentId, settings, withoutCompass } from "../state/document.ts";
import { robustLoss, tuning, TUNING_SLIDER } from "../state/loss.ts";
import { SLIDER } from "../state/prepared.ts";
import { noteSlide } from "../state/sliding.ts";
import { fixed, significant } from "../strings/format.ts";
import { t, type Key } from "../strings/index.ts";
import { IconButton, TextInput } from "../ui/controls.tsx";
import { usePlayback } from "../ui/usePlayback.ts";

const FRAME_MS = 90;

interface Parameter {
  symbol: "n" | "c";
  value: number;
  shown: string;
  slider: typeof SLIDER;
  /** What may be typed, which is more than the slider reaches. */
  limits: [least: number, most: number];
  labels: Record<"slider" | "field" | "animate" | "meaning", Key>;
  store: (value: number) => void;
}

function exponent(): Parameter {
  const { n, multiCriteria, method } = settings.value;
  const byValue = n === 2 ? "n.two" : n === 1 ? "n.one" : n < 2 ? "n.low" : "n.high";
  const meaning = method === "compass" ? "n.compass" : multiCriteria ? "n.searched" : byValue;
  return {
    symbol: "n",
    value: n,
    shown: fixed(n, 2),
    slider: SLIDER,
    limits: [1, 4],
    labels: { slider: "exponent", field: "exponentValue", animate: "animateN", meaning },
    store: (value) => configure({ n: value, multiCriteria: undefined, ...withoutCompass() }),
  };
}

function constant(meaning: Key): Parameter {
  return {
    symbol: "c",
    value: tuning.value,
    shown: tuning.value < 1 ? fixed(tuning.value, 3) : significant(tuning.value),
    slider: TUNING_SLIDER,
    limits: [0.1, 100],
    labels: { slider: "constant", field: "constantValue", animate: "animateC", meaning },
    store: (value) => configure({ tuning: value }),
  };
}

export function Dock(): VNode {
  const loss = robustLoss.value;
  const { symbol, value, shown, slider, limits, labels, store } = loss ? constant(`c.${loss}`) : exponent();
  const { least, most, step } = slider;
  const set = (next: number): void => {
    noteSlide();
    store(Math.round(next * 1000) / 1000);
  };
  const heading = useRef(1);
  const [playing, setPlaying] = usePlayback(FRAME_MS, () => {
    if (value >= most || value <= least) heading.current = value >= most ? -1 : 1;
    set(Math.min(most, Math.max(least, (Math.round(value / step) + heading.current) * step)));
    return true;
  });
  useLayoutEffect(() => setPlaying(false), [documentId.value, loss]);
  const typed = (text: string): void =>
    set(Math.min(limits[1], Math.max(limits[0], Number(text.replace(",", ".")) || value)));
  return (
    <div class={`dock row ${loss ? "robust" : ""}`}>
      <IconButton
        icon={playing ? "❚❚" : "▶"}
        label={t(playing ? "pause" : labels.animate)}
        onClick={() => setPlaying(!playing)}
      />
      <label class="value" onFocusIn={() => setPlaying(false)}>
        <i>{symbol}</i> ={" "}
        <TextInput aria-label={t(labels.field)} inputMode="decimal" value={shown} onCommit={typed} />
      </label>
      <input
        key={symbol}
        id={symbol}
        type="range"
        aria-label={t(labels.slider)}
        min={least}
        max={most}
        step={step}
        value={value}
        onInput={(event) => {
          setPlaying(false);
          set(event.currentTarget.valueAsNumber);
        }}
      />
      <span class="meaning">{t(labels.meaning)}</span>
    </div>
  );
}
