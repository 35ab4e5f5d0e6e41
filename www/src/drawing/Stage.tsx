// A surface that pans and zooms by mouse, touch and keyboard. What it shows is up to its children.

import type { ComponentChildren, RefObject, VNode } from "preact";
import { useRef } from "preact/hooks";
import { t } from "../strings/index.ts";
import { IconButton } from "../ui/controls.tsx";

export type Pixel = [number, number];
export interface Framing {
  zoom: number;
  pan: Pixel;
}
export const WHOLE_VIEW: Framing = { zoom: 1, pan: [0, 0] };

/** A press that travels less than this is a click. */
const CLICK_PX = 4;
const KEY_MOVES: Record<string, Pixel | undefined> = {
  ArrowLeft: [40, 0],
  ArrowRight: [-40, 0],
  ArrowUp: [0, 40],
  ArrowDown: [0, -40],
};

interface Props {
  surface: RefObject<HTMLDivElement | null>;
  label: string;
  framing: Framing;
  onFraming: (framing: Framing) => void;
  onHover?: (at: Pixel | undefined) => void;
  onClick?: (at: Pixel) => void;
  /** Offered each press; a function that it returns takes over the drag. */
  onGrab?: (at: Pixel) => ((to: Pixel) => void) | undefined;
  onRelease?: () => void;
  cursor?: string;
  /** Controls that lie over the surface. */
  controls?: ComponentChildren;
  children: ComponentChildren;
}

export function Stage({
  surface,
  label,
  framing,
  onFraming,
  onHover,
  onClick,
  onGrab,
  onRelease,
  cursor,
  controls,
  children,
}: Props): VNode {
  const pointers = useRef(new Map<number, Pixel>()).current;
  const gesture = useRef<{ travelled: number; drag?: (to: Pixel) => void }>({ travelled: 0 });
  // Several events may come between two renders.
  const latest = useRef(framing);
  latest.current = framing;

  const middle = (): Pixel => [
    (surface.current?.clientWidth ?? 0) / 2,
    (surface.current?.clientHeight ?? 0) / 2,
  ];
  const placeOf = (event: MouseEvent): Pixel => {
    const box = surface.current?.getBoundingClientRect();
    return [event.clientX - (box?.left ?? 0), event.clientY - (box?.top ?? 0)];
  };
  const move = (by: Pixel, factor = 1, about = middle()): void => {
    const { zoom, pan } = latest.current;
    const next = Math.min(1e5, Math.max(0.01, zoom * factor));
    const along = (axis: 0 | 1): number =>
      by[axis] + pan[axis] + (next / zoom - 1) * (pan[axis] + middle()[axis] - about[axis]);
    onFraming((latest.current = { zoom: next, pan: [along(0), along(1)] }));
  };
  const apart = (a: Pixel, b: Pixel): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

  const onPointerMove = (event: PointerEvent): void => {
    const [at, before] = [placeOf(event), pointers.get(event.pointerId)];
    if (!before) return onHover?.(at);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if ((gesture.current.travelled += apart(at, before)) < CLICK_PX) return;
    pointers.set(event.pointerId, at);
    if (other) move([0, 0], apart(at, other) / Math.max(1, apart(before, other)), other);
    else if (gesture.current.drag) gesture.current.drag(at);
    else move([at[0] - before[0], at[1] - before[1]]);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [by, factor] = [KEY_MOVES[event.key], { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key]];
    if (event.ctrlKey || event.metaKey || !(by ?? factor ?? event.key === "0")) return;
    event.preventDefault();
    if (event.key === "0") onFraming(WHOLE_VIEW);
    else move(by ?? [0, 0], factor);
  };
  return (
    <div class="stage">
      <div
        class={framing.zoom > 1 ? "surface zoomed" : "surface"}
        ref={surface}
        style={{ cursor }}
        tabIndex={0}
        role="img"
        aria-label={`${label} ${t("stageKeys")}`}
        onKeyDown={onKeyDown}
        onPointerMove={onPointerMove}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          pointers.set(event.pointerId, placeOf(event));
          gesture.current =
            pointers.size > 1 ? { travelled: CLICK_PX } : { travelled: 0, drag: onGrab?.(placeOf(event)) };
        }}
        onLostPointerCapture={onRelease}
        onPointerUp={(event) => {
          if (pointers.delete(event.pointerId) && gesture.current.travelled < CLICK_PX)
            onClick?.(placeOf(event));
        }}
        // On a phone one finger scrolls the page, unless it holds something or a second finger joins it.
        onTouchStart={(event) => {
          if (gesture.current.drag ?? event.touches.length > 1) event.preventDefault();
        }}
        onPointerCancel={(event) => pointers.delete(event.pointerId)}
        onPointerLeave={() => onHover?.(undefined)}
        onWheel={(event) => {
          event.preventDefault();
          move([0, 0], Math.exp(-event.deltaY * (event.deltaMode === 0 ? 0.002 : 0.05)), placeOf(event));
        }}
      >
        {children}
      </div>
      {controls}
      <div class="zoom">
        <IconButton icon="+" label={t("zoomIn")} onClick={() => move([0, 0], 1.5)} />
        <IconButton icon="−" label={t("zoomOut")} onClick={() => move([0, 0], 1 / 1.5)} />
        <IconButton icon="⌂" label={t("zoomFit")} onClick={() => onFraming(WHOLE_VIEW)} />
      </div>
    </div>
  );
}
