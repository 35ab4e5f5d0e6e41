// A view in the form in which it waits. As objects, all the stops of a large network would take over a hundred
// megabytes, and each would hold up the page as it arrived. Its long lists differ from stop to stop only in their
// numbers, so those go in one array and the rest is kept once.

import type { Adjustment, View } from "korrelat";

type Lists = Pick<Adjustment, "points" | "observations" | "relativeEllipses">;

export interface Packed<Shape = string> {
  /** Without its long lists. */
  view: View;
  /** The lists with zeros for their numbers: JSON as it is sent, and parsed as it is kept. */
  shape: Shape;
  numbers: Float64Array<ArrayBuffer>;
}

const EMPTY: Lists = { points: [], observations: [], relativeEllipses: [] };

export function pack(view: View): Packed {
  const { points, observations, relativeEllipses } = view.result ?? EMPTY;
  const numbers: number[] = [];
  const shape = JSON.stringify({ points, observations, relativeEllipses }, (_, value: unknown) => {
    if (typeof value !== "number") return value;
    numbers.push(value);
    return 0;
  });
  return {
    view: { ...view, result: view.result && { ...view.result, ...EMPTY } },
    shape,
    numbers: Float64Array.from(numbers),
  };
}

export function unpack({ view, shape, numbers }: Packed<unknown>): View {
  let next = 0;
  const filled = (part: unknown): unknown => {
    if (part === 0) return numbers[next++];
    if (typeof part !== "object" || part === null) return part;
    if (Array.isArray(part)) return part.map(filled);
    const copy: Record<string, unknown> = { ...part };
    for (const key in copy) copy[key] = filled(copy[key]);
    return copy;
  };
  return { ...view, result: view.result && { ...view.result, ...(filled(shape) as Lists) } };
}
