import type { VNode } from "preact";

/** `part` is from −1 to 1. */
export function ResidualBar({ part }: { part: number }): VNode {
  const percent = Math.max(-1, Math.min(1, part)) * 50;
  return (
    <span class="bar" aria-hidden="true">
      <span style={{ left: `${50 + Math.min(0, percent)}%`, width: `${Math.abs(percent)}%` }} />
    </span>
  );
}
