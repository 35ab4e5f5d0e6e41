// The expected μ and M beside those of the method's own formula.

import type { PointResult } from "korrelat";
import type { VNode } from "preact";
import { ownFormula } from "../state/formula.ts";
import { result } from "../state/solution.ts";
import { millimetres, significant } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";

/** It stands at the foot of the pane, so that its coming and going at n = 2 moves nothing. */
export function FormulaNote(): VNode | null {
  const [own, formula] = [result.value, ownFormula.value];
  if (!own || !formula) return null;
  const largest = (error: (point: PointResult) => number | undefined): number =>
    own.points.reduce((most, point) => Math.max(most, error(point) ?? 0), 0);
  const row = (name: string, mu: number | null | undefined, error: number): VNode => (
    <tr>
      <th scope="row" class="words">
        {name}
      </th>
      <td>{typeof mu === "number" && `μ = ${significant(mu)}`}</td>
      <td>
        max M = {millimetres(error)} {term("unit.mm")}
      </td>
    </tr>
  );
  const [expected, stated] = [
    largest((point) => point.expected?.positionError),
    largest((point) => point.positionError),
  ];
  return (
    <div id="formula-note">
      <table>
        <tbody>
          {row(t("errors.expected"), own.expectedMu, expected)}
          {row(t(`errors.${formula}`), own.mu, stated)}
        </tbody>
      </table>
      <p class="hint">{t(`why.${formula}`)}</p>
    </div>
  );
}
