// The figure of a typed model. Its dots can be dragged, which changes their numbers in the text.

import { ModelDrawing, type Bounds } from "korrelat";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { applyEdit, isExercise } from "../state/document.ts";
import { pointed } from "../state/focus.ts";
import { drawsModel, observationCount, scene, solvedId, stale } from "../state/solution.ts";
import { t } from "../strings/index.ts";
import { Stage, WHOLE_VIEW, type Pixel } from "./Stage.tsx";
import { useViewport } from "./useViewport.ts";

/** Each move reads the whole text again. */
const MOST_DRAGGED = 5000;

export function ModelView(): VNode {
  const [surface, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const size = useViewport(surface);
  const drawing = useMemo(
    () => (scene.value !== undefined && drawsModel.value ? new ModelDrawing(scene.value) : undefined),
    [scene.value],
  );
  useEffect(() => () => drawing?.free(), [drawing]);
  const [framing, setFraming] = useState(WHOLE_VIEW);
  useLayoutEffect(() => setFraming(WHOLE_VIEW), [solvedId.value]);
  // The frame holds still under a dragged dot.
  const [bounds, setBounds] = useState<Bounds | undefined>(undefined);
  const [isMovable, setMovable] = useState(false);

  const [viewport, bare] = [{ ...size, ...framing, bounds }, isExercise.value];
  const { observations = [] } = pointed.value;
  useLayoutEffect(() => {
    if (canvas.current && size) drawing?.draw(canvas.current, viewport, { observations, bare });
  }, [drawing, size, framing, bounds, bare, pointed.value]);

  const latest = useRef({ drawing, viewport });
  latest.current = { drawing, viewport };
  const canDrag = !bare && !stale.value && observationCount.value <= MOST_DRAGGED;
  const onHover = (at: Pixel | undefined): void => {
    const picked = at && !bare ? drawing?.pick(viewport, ...at) : undefined;
    setMovable(canDrag && (picked?.movable ?? false));
    if (String(picked?.observations ?? []) !== String(observations))
      pointed.value = { observations: picked?.observations };
  };
  const onGrab = (at: Pixel): ((to: Pixel) => void) | undefined => {
    const picked = canDrag ? drawing?.pick(viewport, ...at) : undefined;
    if (!picked?.movable) return undefined;
    setBounds(drawing?.bounds ?? undefined);
    return (to) => {
      const values = latest.current.drawing?.dragged(latest.current.viewport, picked.observations, ...to);
      if (values && !stale.peek()) applyEdit({ action: "set-measured", values }, "drag");
    };
  };
  return (
    <Stage
      surface={surface}
      label={t("modelDrawing")}
      framing={framing}
      onFraming={setFraming}
      onHover={onHover}
      onClick={onHover}
      onGrab={onGrab}
      onRelease={() => setBounds(undefined)}
      cursor={isMovable ? "move" : undefined}
    >
      <canvas id="drawing" ref={canvas} />
    </Stage>
  );
}
