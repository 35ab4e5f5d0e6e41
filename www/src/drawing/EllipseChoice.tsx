import type { VNode } from "preact";
import { panelOverlay } from "../state/focus.ts";
import { drawsOwnFormula, ownFormula } from "../state/formula.ts";
import { t } from "../strings/index.ts";

/** Says which ellipses are drawn, and changes them. It lies over the drawing, which so keeps its size at n = 2. */
export function EllipseChoice(): VNode | null {
  const formula = ownFormula.value;
  if (!formula || panelOverlay.value.ellipses) return null;
  return (
    <div class="ellipse-choice segments" role="group" aria-label={t("drawnEllipses")}>
      {[false, true].map((isOwn) => (
        <button
          key={isOwn}
          title={t("drawnEllipses")}
          aria-pressed={drawsOwnFormula.value === isOwn}
          onClick={() => (drawsOwnFormula.value = isOwn)}
        >
          {t(`errors.${isOwn ? formula : "expected"}`)}
        </button>
      ))}
    </div>
  );
}
