import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { configure, settings } from "../state/document.ts";
import { smallOf } from "../strings/format.ts";
import { t } from "../strings/index.ts";
import { NumberField, Slider } from "../ui/controls.tsx";
import { foundFactor, type PanelProps } from "./rows.ts";

/** The slider's reach, in σ. */
const BLUNDER_REACH = 30;

export function BlunderSlider({ result }: PanelProps): VNode {
  const { observations } = result;
  // Or the blunder would swell the unit that it is measured in.
  const found = useRef(1);
  if (!settings.value.blunder?.size) found.current = foundFactor(result);
  const first = observations.findIndex(({ held }) => !held) + 1;
  const { observation, size } = settings.value.blunder ?? { observation: first, size: 0 };
  const sigmaOf = (number: number): number => (observations[number - 1]?.sigma ?? 1) * found.current;
  const sigmas = Math.round(size / sigmaOf(observation));
  const set = (number: number, multiple: number): void =>
    configure({
      blunder:
        (number === first && multiple === 0) || observations[number - 1]?.held
          ? undefined
          : { observation: number, size: multiple * sigmaOf(number) },
    });
  return (
    <details class="blunder" open={size !== 0 || undefined}>
      <summary>{t("blunderTitle")}</summary>
      <div class="row">
        <NumberField
          label={t("blunderIn")}
          value={observation}
          onChange={(number = 1) =>
            set(Math.min(observations.length, Math.max(1, Math.round(number))), sigmas)
          }
        />
        <button disabled={size === 0} onClick={() => configure({ blunder: undefined })}>
          {t("removeBlunder")}
        </button>
      </div>
      <Slider
        label={t("blunder")}
        value={sigmas}
        range={[-BLUNDER_REACH, BLUNDER_REACH, 1]}
        shown={smallOf(size, observations[observation - 1]?.kind)}
        onChange={(multiple) => set(observation, multiple)}
      />
    </details>
  );
}
