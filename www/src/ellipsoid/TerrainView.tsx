// The map of Φ on the ellipsoid, with the five searches' paths from a start that can be dragged.

import { signal } from "@preact/signals";
import { TerrainDrawing, type SearchMethod } from "korrelat";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Stage, WHOLE_VIEW, type Pixel } from "../drawing/Stage.tsx";
import { chosenPoints, click } from "../drawing/tools.ts";
import { useSettledFraming } from "../drawing/useSettledFraming.ts";
import { useViewport } from "../drawing/useViewport.ts";
import { configure, settings } from "../state/document.ts";
import { tool } from "../state/focus.ts";
import { CHOICES } from "../state/settings.ts";
import {
  intersection,
  searchOptions,
  solvedId,
  solvedText,
  stale,
  suggestedStart,
} from "../state/solution.ts";
import { t, term } from "../strings/index.ts";
import { Check } from "../ui/controls.tsx";
import { Stepper } from "../ui/Stepper.tsx";

const GRAB_PX = 24;
const LAST_STEP = 20;

const hidden = signal<SearchMethod[]>([]);

export function TerrainView(): VNode {
  const [surface, ground, paths] = [
    useRef<HTMLDivElement>(null),
    useRef<HTMLCanvasElement>(null),
    useRef<HTMLCanvasElement>(null),
  ];
  const size = useViewport(surface);
  const terrain = useMemo(() => new TerrainDrawing(solvedText.value), [solvedText.value]);
  useLayoutEffect(() => void (suggestedStart.value = terrain.suggestedStart), [terrain]);
  useEffect(() => () => terrain.free(), [terrain]);
  const [framing, setFraming] = useState(WHOLE_VIEW);
  const [painted, transform] = useSettledFraming(framing, true);
  const [step, setStep] = useState(LAST_STEP);
  const [isOverStart, setIsOverStart] = useState(false);
  useLayoutEffect(() => setFraming(WHOLE_VIEW), [solvedId.value]);

  useLayoutEffect(() => {
    if (ground.current && size) terrain.drawGround(ground.current, { ...size, ...painted });
  }, [terrain, size, painted]);
  const [search, methods] = [
    searchOptions.value,
    CHOICES.searchMethod.filter((method) => !hidden.value.includes(method)),
  ];
  useLayoutEffect(() => {
    if (!paths.current || !size) return;
    try {
      terrain.drawPaths(
        paths.current,
        { ...size, ...painted },
        {
          search,
          methods,
          lit: settings.value.searchMethod ?? "relaxation",
          steps: step < LAST_STEP ? step : undefined,
        },
      );
    } catch {
      // The search has the same settings, and reports what is wrong with them; the last paths stay.
    }
  }, [terrain, size, painted, search, hidden.value, step, stale.value]);

  const viewport = { ...size, ...framing };
  const isNear = ([x, y]: Pixel, place = settings.value.searchStart ?? suggestedStart.value): boolean => {
    const [ownX, ownY] = place ? terrain.pixelOf(viewport, place) : [Infinity, Infinity];
    return Math.hypot(x - ownX, y - ownY) < GRAB_PX;
  };
  const moveStart = ([x, y]: Pixel): void => configure({ searchStart: terrain.placeAt(viewport, x, y) });
  const onClick = (at: Pixel): void => {
    if (tool.value !== "measure") moveStart(at);
    else click({ point: terrain.pointAt(viewport, ...at) ?? null, observation: null, position: [0, 0] }, 1);
  };
  return (
    <>
      <div class="toolbar row">
        {CHOICES.searchMethod.map((method) => (
          <Check
            key={method}
            label={term(`search.${method}`)}
            checked={methods.includes(method)}
            onChange={(on) =>
              (hidden.value = on
                ? hidden.value.filter((other) => other !== method)
                : [...hidden.value, method])
            }
          />
        ))}
        {chosenPoints.value.map((name) => (
          <b key={name}>{name} → ?</b>
        ))}
      </div>
      <Stage
        surface={surface}
        label={t("terrainDrawing", { name: intersection.value?.name ?? "" })}
        framing={framing}
        onFraming={setFraming}
        onClick={onClick}
        cursor={isOverStart ? "move" : "crosshair"}
        onHover={(at) => setIsOverStart(at !== undefined && isNear(at))}
        onGrab={(at) => (isNear(at) ? moveStart : undefined)}
      >
        <canvas id="ground" ref={ground} style={{ transform }} />
        <canvas id="paths" ref={paths} style={{ transform }} />
      </Stage>
      <div class="dock">
        <Stepper step={step} last={LAST_STEP} lastName={t("allSteps")} onChange={setStep} />
      </div>
    </>
  );
}
