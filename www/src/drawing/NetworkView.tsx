// The drawing of the network, with its tools.

import { NetworkDrawing, type Bounds, type Overlay } from "korrelat";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { applyEdit } from "../state/document.ts";
import { DESIGN_TOOLS, panelOverlay, pointed, tool, TOOLS } from "../state/focus.ts";
import { drawsOwnFormula } from "../state/formula.ts";
import {
  drawsModel,
  errors,
  isDesign as design,
  observationCount,
  scene,
  solvedId,
  stale,
} from "../state/solution.ts";
import { liveSweep } from "../state/sweep.ts";
import { t } from "../strings/index.ts";
import { Check, Choice } from "../ui/controls.tsx";
import { EllipseChoice } from "./EllipseChoice.tsx";
import { Stage, WHOLE_VIEW, type Pixel } from "./Stage.tsx";
import { chosenPoints, click, snapped } from "./tools.ts";
import { useSettledFraming } from "./useSettledFraming.ts";
import { useViewport } from "./useViewport.ts";

const HEAVY_OBSERVATIONS = 3000;

const extentOf = ([south, west, north, east]: Bounds): number => Math.max(north - south, east - west, 1e-3);

/** The frame holds still through small changes, and wholly while a design is being drawn. */
function useSteadyFrame(
  drawing: NetworkDrawing | undefined,
  isDesign: boolean,
): { bounds?: Bounds; magnification?: number } {
  const frame = useRef<{ key: string; bounds?: Bounds; magnification?: number }>({ key: "" });
  const [key, bounds, held] = [
    `${solvedId.value} ${String(isDesign)}`,
    drawing?.bounds,
    frame.current.bounds,
  ];
  const moved =
    bounds &&
    held &&
    bounds.some(
      (edge, index) => Math.abs(edge - (held[index] ?? 0)) > (isDesign ? 3 : 0.05) * extentOf(held),
    );
  if (key !== frame.current.key || !held || moved)
    frame.current = { key, bounds, magnification: isDesign ? drawing?.magnification : undefined };
  return frame.current;
}

function Tools(): VNode {
  const isDesign = design.value;
  return (
    <div class="toolbar row">
      <Choice
        label={t("tool")}
        value={tool.value}
        choices={isDesign ? [...TOOLS, ...DESIGN_TOOLS] : TOOLS}
        name={(name) => t(`tool.${name}`)}
        onChange={(name) => (tool.value = name)}
      />
      <Check
        label={t("design")}
        checked={isDesign}
        onChange={(on) => applyEdit({ action: "set-setting", name: "design", value: on ? "" : null })}
      />
    </div>
  );
}

export function NetworkView(): VNode {
  const [surface, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const size = useViewport(surface);
  const drawing = useMemo(
    () => (scene.value === undefined || drawsModel.value ? undefined : new NetworkDrawing(scene.value)),
    [scene.value],
  );
  useEffect(() => () => drawing?.free(), [drawing]);
  const isDesign = design.value;
  const isHeavy = observationCount.value > HEAVY_OBSERVATIONS;
  const { bounds, magnification } = useSteadyFrame(drawing, isDesign);
  const [framing, setFraming] = useState(WHOLE_VIEW);
  const [painted, transform] = useSettledFraming(framing, isHeavy);
  useLayoutEffect(() => setFraming(WHOLE_VIEW), [solvedId.value]);
  useLayoutEffect(() => void (drawsOwnFormula.value = false), [solvedId.value]);
  useEffect(() => void (tool.value = "look"), [isDesign, solvedId.value]);

  const sweep = stale.value ? undefined : liveSweep.value;
  const paths = useMemo(
    (): Overlay["paths"] =>
      sweep?.points.map((name, index) => [
        name,
        sweep.steps.map(({ shifts }) => [shifts[index]?.[0] ?? 0, shifts[index]?.[1] ?? 0]),
      ]),
    [sweep],
  );
  const viewport = { ...size, ...painted, bounds };
  const { observations = [], points = [] } = pointed.value;
  useLayoutEffect(() => {
    if (!canvas.current || !size) return;
    drawing?.draw(canvas.current, viewport, {
      paths,
      magnification,
      published: drawsOwnFormula.value,
      ...panelOverlay.value,
      observations: [...observations, ...(panelOverlay.value.observations ?? [])],
      points: [...points, ...chosenPoints.value],
      marked: errors.value.flatMap((error) => error.points),
    });
  }, [
    drawing,
    size,
    painted,
    bounds,
    paths,
    drawsOwnFormula.value,
    pointed.value,
    panelOverlay.value,
    chosenPoints.value,
    errors.value,
  ]);

  const pick = ([x, y]: Pixel): ReturnType<NetworkDrawing["pick"]> | undefined =>
    drawing?.pick(viewport, x, y);
  const latestPick = useRef(pick);
  latestPick.current = pick;
  const extent = (bounds ? extentOf(bounds) : 1) / framing.zoom;
  const onHover = (at: Pixel | undefined): void => {
    // Lighting means repainting, which a heavy drawing affords only once it is zoomed in.
    const { point, observation } = (at && (!isHeavy || framing.zoom > 4) ? pick(at) : undefined) ?? {};
    if ((point ?? undefined) === points[0] && (observation ?? undefined) === observations[0]) return;
    pointed.value = { points: point ? [point] : [], observations: observation ? [observation] : [] };
  };
  const onGrab = (at: Pixel): ((to: Pixel) => void) | undefined => {
    const point = isDesign ? pick(at)?.point : undefined;
    if (!point) return undefined;
    return (to) =>
      applyEdit(
        {
          action: "move-point",
          point,
          position: snapped(latestPick.current(to)?.position ?? [0, 0], extent),
        },
        "drag",
      );
  };
  return (
    <>
      <Tools />
      <Stage
        surface={surface}
        label={t("networkDrawing")}
        framing={framing}
        onFraming={setFraming}
        onHover={onHover}
        onGrab={onGrab}
        controls={<EllipseChoice />}
        cursor={tool.value !== "look" ? "crosshair" : isDesign && points.length > 0 ? "move" : undefined}
        onClick={(at) => {
          const picked = pick(at);
          onHover(at);
          if (picked) click(picked, extent);
        }}
      >
        <canvas id="drawing" ref={canvas} style={{ transform }} />
      </Stage>
    </>
  );
}
