// Tests, suspects, reliability, variance components and relative ellipses.

import type { ObservationResult } from "korrelat";
import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { applyEdit, configure, settings } from "../state/document.ts";
import { panelOverlay, pointing } from "../state/focus.ts";
import { ownFormula } from "../state/formula.ts";
import { stale } from "../state/solution.ts";
import { fixed, heading, millimetres, plain, significant, small, smallOf } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { Check, Choice } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { PrecisionOffer } from "./PrecisionOffer.tsx";
import { observationColumns, observationRow, type PanelProps } from "./rows.ts";

const LEVELS = [0.9, 0.95, 0.99, 0.999];

interface Ranked extends ObservationResult {
  number: number;
}

function UseBox({ number, line, excluded = false }: Ranked): VNode {
  return (
    <input
      type="checkbox"
      aria-label={`${t("useObservation")} ${number}`}
      checked={!excluded}
      disabled={line === undefined || stale.value}
      onChange={() => applyEdit({ action: "set-excluded", line: line ?? 0, excluded: !excluded })}
    />
  );
}

function Observations({ result }: PanelProps): VNode {
  const { observations, quality, design, assumedPrecision } = result;
  const [numbered, ranked] = useMemo(() => {
    const rank = ({ excluded, test }: Ranked): number =>
      excluded ? Number.MAX_VALUE : Math.abs(test?.w ?? 0);
    const all = observations.map((own, index) => ({ ...own, number: index + 1 }));
    return [all, all.toSorted((a, b) => rank(b) - rank(a))];
  }, [result]);
  const judged = (value: number | undefined, limit: number): VNode | string =>
    Math.abs(value ?? 0) > limit * 1.000001 ? <b class="alarm">⚠ {fixed(value, 2)}</b> : fixed(value, 2);
  const rowProps = ({ number, excluded }: Ranked): ReturnType<typeof observationRow> =>
    observationRow(number, excluded);
  const use: Column<Ranked> = { head: "✓", hint: t("useObservation"), cell: (row) => <UseBox {...row} /> };
  const names = observationColumns<Ranked>(observations, ({ number }) => number);
  return (
    <>
      <DataTable
        id="suspects"
        caption={t(assumedPrecision ? "suspectsByTau" : "suspectsCaption", {
          w: fixed(quality.baardaLimit, 2),
          tau: fixed(quality.popeLimit, 2),
        })}
        rows={design ? [] : ranked}
        rowProps={rowProps}
        columns={[
          use,
          ...names,
          !assumedPrecision && {
            head: term("standardised"),
            hint: t("baarda"),
            cell: ({ test }) => judged(test?.w, quality.baardaLimit),
          },
          { head: "τ", hint: t("pope"), cell: ({ test }) => judged(test?.tau, quality.popeLimit) },
          !assumedPrecision && {
            head: t("allowedResidual"),
            cell: ({ test, kind }) => smallOf(test?.allowed, kind),
          },
        ]}
      />
      {!design && <p class="hint">{t("qualityHint")}</p>}
      <DataTable
        id="reliability"
        caption={t("reliability")}
        rows={assumedPrecision && !design ? [] : numbered}
        rowProps={rowProps}
        columns={[
          design && use,
          ...names,
          {
            head: t("detectable"),
            hint: t("detectableHint"),
            cell: ({ test, kind, excluded, held }) =>
              test ? smallOf(test.detectable, kind) : !excluded && (held ? term("held") : t("unchecked")),
          },
          !result.model && {
            head: t("effect"),
            hint: t("effectHint"),
            cell: ({ test }) => small(test?.effect, false),
          },
        ]}
      />
    </>
  );
}

export function QualityPanel({ result }: PanelProps): VNode {
  const { quality, relativeEllipses } = result;
  const { confidence, ellipseFactor } = quality;
  const formula = ownFormula.value;
  const test = result.assumedPrecision ? undefined : quality.globalTest;
  const [showsConfidence, setShowsConfidence] = useState(false);
  useEffect(
    () => void (panelOverlay.value = showsConfidence ? { ellipseFactor } : {}),
    [showsConfidence, ellipseFactor],
  );
  const figures = test && {
    value: significant(test.statistic),
    lower: significant(test.lower, 3),
    upper: significant(test.upper, 3),
  };
  return (
    <>
      {result.assumedPrecision && <PrecisionOffer reason={t("noVerdict")} />}
      {result.assumedPrecision && result.model && <p class="task">{t("modelWithoutSigma")}</p>}
      {test && (
        <p class={test.passed ? "task" : "messages warning"}>
          {t(
            test.passed ? "globalPassed" : test.statistic > test.upper ? "globalHigh" : "globalLow",
            figures,
          )}
        </p>
      )}
      {test && <p id="mu">{t("muExplained", { mu: significant(result.expectedMu ?? result.mu) })}</p>}
      <div class="row">
        <Choice
          label={t("confidence")}
          value={String(confidence)}
          choices={[...new Set([...LEVELS, confidence])].map(String)}
          name={(level) => `${plain(Number(level) * 100)} %`}
          onChange={(level) => configure({ confidence: Number(level) })}
        />
        {!result.model && (
          <Check
            label={t("confidenceEllipses", { factor: fixed(ellipseFactor, 2) })}
            checked={showsConfidence}
            onChange={setShowsConfidence}
          />
        )}
      </div>
      <Observations result={result} />
      <DataTable
        caption={t("varianceCaption")}
        rows={
          result.assumedPrecision && quality.varianceComponents.length === 1 ? [] : quality.varianceComponents
        }
        columns={[
          { head: term("kind"), words: true, cell: ({ kind }) => term(`kind.${kind}`).replace(/ Δ?x$/, "") },
          { head: t("count"), cell: ({ count }) => count },
          { head: term("redundancy-share"), cell: ({ redundancy }) => fixed(redundancy, 2) },
          {
            head: t("varianceFactor"),
            cell: ({ factor }) => (factor === undefined ? t("unchecked") : fixed(factor, 2)),
          },
        ]}
      />
      {quality.varianceComponents.length > 1 && (
        <Check
          label={t("iterateVariances")}
          checked={settings.value.iterateVariances}
          onChange={(on) => configure({ iterateVariances: on })}
        />
      )}
      <DataTable
        id="relative"
        caption={t(formula ? "expectedRelativeCaption" : "relativeCaption")}
        rows={relativeEllipses}
        rowProps={({ from, to }) => pointing({ points: [from, to] })}
        columns={[
          { head: t("lineHead"), words: true, cell: ({ from, to }) => `${from} – ${to}` },
          { head: "a", cell: ({ ellipse, expected = ellipse }) => millimetres(expected.a) },
          { head: "b", cell: ({ ellipse, expected = ellipse }) => millimetres(expected.b) },
          { head: "θ", cell: ({ ellipse, expected = ellipse }) => heading(expected.azimuth) },
          {
            head: "a / S",
            cell: ({ ellipse, expected = ellipse, length }) =>
              expected.a > 1e-7 && `1 : ${fixed(Number((length / expected.a).toPrecision(2)), 0)}`,
          },
          formula !== undefined && {
            head: `a ${t(`short.${formula}`)}`,
            hint: t(`why.${formula}`),
            cell: ({ ellipse }) => millimetres(ellipse.a),
          },
        ]}
      />
    </>
  );
}
