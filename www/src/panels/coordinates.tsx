// The columns of a point's coordinates, in a flat frame or on the Earth, and the choice among their kinds.

import type { Adjustment, EarthResult, PointResult } from "korrelat";
import type { VNode } from "preact";
import { COORDINATE_KINDS, shownCoordinates } from "../state/earth.ts";
import { angle, fixed } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { Choice } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";

export const hasPosition = ({ x, latitude }: PointResult): boolean => (x ?? latitude) !== undefined;

/** To 0.0001″, which is 3 mm. */
const place = (degrees: number | undefined): string => (degrees === undefined ? "" : angle(degrees, 4));

export function coordinateColumns(points: PointResult[], earth?: EarthResult): Column<PointResult>[] {
  const heightOf = ({ z, height }: PointResult): number | undefined => height ?? z;
  const hasHeights = points.some((point) => heightOf(point) !== undefined);
  const height = (head: string, decimals: number): Column<PointResult>[] =>
    hasHeights ? [{ head, cell: (point) => fixed(heightOf(point), decimals) }] : [];
  const length = (axis: "x" | "y" | "z", head: string = axis): Column<PointResult> => ({
    head,
    cell: (point) => fixed(point[axis], 3),
  });
  if (!points.some(hasPosition)) return height("H", 4);
  switch (earth?.coordinates) {
    case "geographic":
      return [
        { head: term("latitude"), cell: ({ latitude }) => place(latitude) },
        { head: term("longitude"), cell: ({ longitude }) => place(longitude) },
        ...height("H", 3),
      ];
    case "geocentric":
      return [length("x", "X"), length("y", "Y"), length("z", "Z")];
    default:
      return [length("x"), length("y"), ...height("z", 3)];
  }
}

export function CoordinateChoice({ earth }: { earth: EarthResult }): VNode {
  return (
    <p class="row">
      <Choice
        label={t("shownCoordinates")}
        value={earth.coordinates}
        choices={COORDINATE_KINDS}
        name={(kind) => t(`coordinates.${kind}`)}
        onChange={(kind) => (shownCoordinates.value = kind === earth.source ? undefined : kind)}
      />
      <span class="hint">{[earth.ellipsoid?.name, earth.projection].filter(Boolean).join(" · ")}</span>
    </p>
  );
}

/** Scale, constant and refraction. */
export function SharedUnknowns({ result }: { result: Adjustment }): VNode {
  const figure = (name: string, value: number): string => fixed(value, name === "scale" ? 2 : 4);
  return (
    <DataTable
      id="shared"
      caption={term("table.shared")}
      rows={result.parameters}
      columns={[
        { head: term("quantity"), words: true, cell: ({ name }) => term(`shared.${name}`) },
        { head: term("value"), cell: ({ name, value }) => figure(name, value) },
        {
          head: term("shared-error"),
          cell: ({ name, sigma, expectedSigma }) => figure(name, expectedSigma ?? sigma),
        },
      ]}
    />
  );
}
