// Coordinates, their errors, residuals, and the blunder slider.

import type { ObservationResult, PointResult } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { configure, settings } from "../state/document.ts";
import { lesson, wide } from "../state/focus.ts";
import { ownFormula } from "../state/formula.ts";
import { presenting } from "../state/preferences.ts";
import { fixed, heading, isAngular, measured, millimetres, significant, small } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { NumberField, Slider } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { useAtRest } from "../ui/useAtRest.ts";
import { nameColumn, observationColumns, observationRow, pointRow, type PanelProps } from "./rows.ts";

/** The slider's reach, in σ. */
const BLUNDER_REACH = 30;

type Errors = Pick<PointResult, "positionError" | "sz" | "ellipse">;

const inSigmas = ({ residual, sigma, held }: ObservationResult): number =>
  held ? 0 : (residual ?? 0) / sigma;

function BlunderSlider({ observations }: { observations: ObservationResult[] }): VNode {
  const first = observations.findIndex(({ held }) => !held) + 1;
  const { observation, size } = settings.value.blunder ?? { observation: first, size: 0 };
  const sigmaOf = (number: number): number => observations[number - 1]?.sigma ?? 1;
  const sigmas = Math.round(size / sigmaOf(observation));
  const set = (number: number, multiple: number): void =>
    configure({
      blunder:
        (number === first && multiple === 0) || observations[number - 1]?.held
          ? undefined
          : { observation: number, size: multiple * sigmaOf(number) },
    });
  return (
    <details class="blunder" open={size !== 0 || undefined}>
      <summary>{t("blunderTitle")}</summary>
      <div class="row">
        <NumberField
          label={t("blunderIn")}
          value={observation}
          onChange={(number = 1) =>
            set(Math.min(observations.length, Math.max(1, Math.round(number))), sigmas)
          }
        />
        <button disabled={size === 0} onClick={() => configure({ blunder: undefined })}>
          {t("removeBlunder")}
        </button>
      </div>
      <Slider
        label={t("blunder")}
        value={sigmas}
        range={[-BLUNDER_REACH, BLUNDER_REACH, 1]}
        shown={small(size, isAngular(observations[observation - 1]?.kind ?? "angle"))}
        onChange={(multiple) => set(observation, multiple)}
      />
    </details>
  );
}

export function ResultsPanel({ result }: PanelProps): VNode {
  const { observations, design, components, loss } = result;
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
  const coordinates: (Column<PointResult> | false)[] = [
    has("x") && { head: "x", cell: ({ x }) => fixed(x, 3) },
    has("x") && { head: "y", cell: ({ y }) => fixed(y, 3) },
    has("z") && { head: has("x") ? "z" : "H", cell: ({ z }) => fixed(z, has("x") ? 3 : 4) },
  ];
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
  const isSplit = has("x") && (isNarrow || (has("z") && !wide.value));
  const bar = (own: ObservationResult): VNode => {
    const part = Math.max(-1, Math.min(1, inSigmas(own) / largest)) * 50;
    return (
      <span class="bar" aria-hidden="true">
        <span style={{ left: `${50 + Math.min(0, part)}%`, width: `${Math.abs(part)}%` }} />
      </span>
    );
  };
  return (
    <>
      <DataTable
        id="points"
        caption={t(isSplit ? "coordinatesCaption" : formula ? "expectedPointsCaption" : "pointsCaption")}
        rows={adjusted}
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
      {!design && <BlunderSlider observations={observations} />}
    </>
  );
}
