// Coordinates, their errors and the residuals.

import type { ObservationResult, PointResult } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { lesson, wide } from "../state/focus.ts";
import { ownFormula } from "../state/formula.ts";
import { presenting } from "../state/preferences.ts";
import { fixed, heading, isAngular, measured, millimetres, significant, small } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { ResidualBar } from "../ui/ResidualBar.tsx";
import { useAtRest } from "../ui/useAtRest.ts";
import { BlunderSlider } from "./BlunderSlider.tsx";
import { CoordinateChoice, coordinateColumns, hasPosition, SharedUnknowns } from "./coordinates.tsx";
import { nameColumn, observationColumns, observationRow, pointRow, type PanelProps } from "./rows.ts";

type Errors = Pick<PointResult, "positionError" | "sz" | "ellipse">;

const inSigmas = ({ residual, sigma, held }: ObservationResult): number =>
  held ? 0 : (residual ?? 0) / sigma;

export function ResultsPanel({ result }: PanelProps): VNode {
  const { observations, design, components, loss, earth } = result;
  const { adjusted, largest, hasOwnExponents } = useMemo(
    () => ({
      adjusted: result.points.filter((point) => !point.fixed && point.positionError !== undefined),
      largest: observations.reduce(
        (most, own) => (own.excluded ? most : Math.max(most, Math.abs(inSigmas(own)))),
        // A σ that nobody stated says nothing of what is small, short of rounding.
        result.assumedPrecision ? 1e-6 : 1,
      ),
      hasOwnExponents: observations.some(({ exponent }) => exponent !== observations[0]?.exponent),
    }),
    [result],
  );
  const has = (key: keyof PointResult): boolean => adjusted.some((point) => point[key] !== undefined);
  const formula = useAtRest(ownFormula.value);
  // Control has coordinates worth showing once they are of another kind than it was typed in.
  const listsAll = earth !== undefined && (earth.coordinates !== earth.source || observations.length === 0);
  const listed = listsAll ? result.points.filter(({ mark }) => !mark) : adjusted;
  const coordinates = coordinateColumns(listed, earth);
  const errorColumns = (of: (point: PointResult) => Errors | undefined): (Column<PointResult> | false)[] => [
    { head: "M", hint: t("positionError"), cell: (point) => millimetres(of(point)?.positionError) },
    has("ellipse") && has("sz") && { head: "mz", cell: (point) => millimetres(of(point)?.sz) },
    has("ellipse") && {
      head: "a",
      hint: t("majorAxis"),
      cell: (point) => millimetres(of(point)?.ellipse?.a),
    },
    has("ellipse") && {
      head: "b",
      hint: t("minorAxis"),
      cell: (point) => millimetres(of(point)?.ellipse?.b),
    },
    has("ellipse") && {
      head: "θ",
      hint: t("axisAzimuth"),
      cell: (point) => {
        const ellipse = of(point)?.ellipse;
        return ellipse && heading(ellipse.azimuth);
      },
    },
  ];
  const errors = errorColumns(({ expected }) => expected);
  // The errors fit neither beside three coordinates nor beside a lesson in large type.
  const isNarrow = presenting.value && lesson.value !== undefined && !wide.value;
  const isLong = coordinates.length > 2 || earth?.coordinates === "geographic";
  const isSplit = listed.some(hasPosition) && (listsAll || isNarrow || (isLong && !wide.value));
  const bar = (own: ObservationResult): VNode => <ResidualBar part={inSigmas(own) / largest} />;
  return (
    <>
      {earth?.located && listed.some(hasPosition) && <CoordinateChoice earth={earth} />}
      <DataTable
        id="points"
        caption={t(
          isSplit
            ? earth?.coordinates === "geographic"
              ? "placesCaption"
              : "coordinatesCaption"
            : formula
              ? "expectedPointsCaption"
              : "pointsCaption",
        )}
        rows={listed}
        rowProps={pointRow}
        columns={[nameColumn(), ...coordinates, ...(isSplit ? [] : errors)]}
      />
      {isSplit && (
        <DataTable
          caption={t(formula ? "expectedCaption" : "errorsCaption")}
          rows={adjusted}
          rowProps={pointRow}
          columns={[nameColumn(), ...errors]}
        />
      )}
      <SharedUnknowns result={result} />
      <DataTable
        id="residuals"
        caption={t(design ? "plannedCaption" : "residuals")}
        rows={observations}
        rowProps={({ excluded }, index) => observationRow(index + 1, excluded)}
        columns={[
          ...observationColumns(observations, (_, index) => index + 1),
          !design && {
            head: "v",
            hint: t("residualHint"),
            cell: ({ residual, kind, held, excluded }) =>
              held && !excluded ? term("held") : small(residual, isAngular(kind)),
          },
          !design && !isNarrow && (!loss || wide.value) && { head: "", cell: bar },
          loss !== undefined && {
            head: "g",
            hint: t("weightHint"),
            cell: ({ robustWeight }) => fixed(robustWeight, 2),
          },
          hasOwnExponents && { head: "n", cell: ({ exponent }) => fixed(exponent, 2) },
          {
            head: design ? term("value") : term("adjusted"),
            cell: ({ adjusted: value, kind }) => measured(value, isAngular(kind)),
          },
          { head: t("share"), hint: t("redundancyHint"), cell: ({ redundancy }) => fixed(redundancy, 2) },
        ]}
      />
      {formula && (
        <DataTable
          id="own-errors"
          caption={t(`caption.${formula}`)}
          rows={adjusted}
          rowProps={pointRow}
          columns={[nameColumn(), ...errorColumns((point) => point)]}
        />
      )}
      {components && (
        <DataTable
          caption={t("componentsCaption")}
          rows={components}
          columns={[
            { head: t("axis"), words: true, cell: ({ axis }) => axis },
            { head: "r", cell: ({ redundancy }) => redundancy },
            { head: "μ", cell: ({ mu }) => significant(mu) },
          ]}
        />
      )}
      {!design && observations.length > 0 && <BlunderSlider result={result} />}
    </>
  );
}
