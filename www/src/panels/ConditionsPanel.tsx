// The conditions with their misclosures; the chosen one is written out and lit in the drawing.

import { mathml, type ConditionResult } from "korrelat";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { settings } from "../state/document.ts";
import { panelOverlay, pointing } from "../state/focus.ts";
import { language } from "../state/preferences.ts";
import { dataOptions, solvedText } from "../state/solution.ts";
import { angle, fixed, isAngular, significant, small, smallUnit } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { DataTable } from "../ui/DataTable.tsx";
import { Formula } from "../ui/Formula.tsx";
import { JobStatus } from "../ui/Status.tsx";
import { Setting } from "./MethodSettings.tsx";
import { PrecisionOffer } from "./PrecisionOffer.tsx";
import { observationColumns, observationRow, type PanelProps } from "./rows.ts";
import { ToleranceChoice } from "./ToleranceChoice.tsx";

export function lightFigure(condition: ConditionResult | undefined): void {
  const hasPole = condition?.variant === "central" || condition?.variant === "fan";
  const isPolygon =
    condition && ["figure", "pole", "loop"].includes(condition.kind) && condition.variant !== "ring";
  panelOverlay.value = condition
    ? {
        observations: condition.observations,
        figure: isPolygon ? condition.points.slice(hasPole ? 1 : 0) : [],
      }
    : {};
}

export function conditionName({ name, points }: ConditionResult): VNode {
  return (
    <span class="condition">
      {name}{" "}
      <span class="hint">
        {points.slice(0, 8).join(" ")}
        {points.length > 8 && " …"}
      </span>
    </span>
  );
}

function judged(value: string, isExceeded: boolean): VNode | string {
  if (!isExceeded) return value;
  return (
    <b class="alarm" title={term("exceeded")}>
      ⚠ {value}
    </b>
  );
}

/** A stated tolerance is for a traverse's linear misclosure, and not for that along one axis. */
const isJudgedWhole = ({ statedTolerance, traverse }: ConditionResult): boolean =>
  Boolean(statedTolerance && traverse);

function allowed(condition: ConditionResult): string {
  if (condition.unjudged) return "";
  return isJudgedWhole(condition) ? t("seeTraverse") : small(condition.tolerance, condition.angular);
}

/** The linear misclosure of each traverse, which its conditions in x and y share. */
function Traverses({ conditions }: { conditions: ConditionResult[] }): VNode | null {
  const byChain = new Map(
    conditions.flatMap(({ traverse, ...own }) =>
      traverse ? [[`${own.points.join(" ")} ${traverse.length}`, { ...own, ...traverse }] as const] : [],
    ),
  );
  const rows = [...byChain.values()];
  const ratio = (part: number, length: number): string =>
    part > 1e-7 ? `1/${fixed(Number((length / part).toPrecision(3)), 0)}` : "0";
  return (
    <DataTable
      id="traverses"
      caption={t("traversesCaption")}
      rows={rows}
      columns={[
        {
          head: t("traverse"),
          words: true,
          cell: ({ points }) => `${points[0] ?? ""} … ${points.at(-1) ?? ""}`,
        },
        { head: "fₛ", cell: ({ misclosure }) => small(misclosure, false) },
        {
          head: "fₛ / P",
          hint: term("relative-misclosure"),
          cell: (own) =>
            judged(ratio(own.misclosure, own.length), own.exceeded && Boolean(own.statedTolerance)),
        },
        rows.some(({ statedTolerance }) => statedTolerance) && {
          head: term("allowed"),
          cell: (own) => own.statedTolerance && ratio(own.tolerance, own.length),
        },
      ]}
    />
  );
}

interface ListProps {
  conditions: ConditionResult[];
  chosen?: number;
  onChoose?: (index: number) => void;
}

export function ConditionList(props: ListProps): VNode {
  return (
    <>
      <Misclosures {...props} />
      <Traverses conditions={props.conditions} />
    </>
  );
}

function Misclosures({ conditions, chosen, onChoose }: ListProps): VNode {
  return (
    <DataTable
      id={onChoose && "conditions"}
      caption={term("table.misclosures")}
      rows={conditions}
      rowProps={({ observations }, index) => ({
        class: index === chosen ? "chosen" : undefined,
        onClick: () => onChoose?.(index),
        ...pointing({ observations }),
      })}
      columns={[
        {
          head: term("number"),
          cell: (_, index) =>
            onChoose ? (
              <button class="link" aria-pressed={index === chosen}>
                {index + 1}
              </button>
            ) : (
              index + 1
            ),
        },
        { head: term("condition"), words: true, cell: conditionName },
        {
          head: "w",
          hint: t("misclosure"),
          cell: (own) => judged(small(own.misclosure, own.angular), own.exceeded && !isJudgedWhole(own)),
        },
        conditions.some(({ unjudged }) => !unjudged) && { head: term("allowed"), cell: allowed },
      ]}
    />
  );
}

/** In letters and in figures, with the sides that a sum runs over. */
function WrittenOut({ condition }: { condition: ConditionResult }): VNode {
  const { formula, worked, misclosure, angular, legs = [] } = condition;
  const value = angular
    ? `${misclosure.toFixed(2)}\\text{″}`
    : `${misclosure.toFixed(4)}\\,\\text{${term("unit.m")}}`;
  return (
    <>
      <Formula markup={mathml(formula, language.value)} />
      <div class="worked">
        <Formula markup={mathml(`w = ${worked} = ${value}`, language.value)} />
      </div>
      <DataTable
        id="legs"
        caption={term("table.legs")}
        rows={legs}
        rowProps={({ from, to }) => pointing({ points: [from, to] })}
        columns={[
          { head: "j", cell: (_, index) => index + 1 },
          { head: term("leg"), words: true, cell: ({ from, to }) => `${from} – ${to}` },
          { head: "S", cell: ({ length }) => fixed(length, 4) },
          { head: "α", cell: ({ azimuth }) => angle(azimuth) },
          { head: "S cos α", cell: ({ north }) => fixed(north, 4) },
          { head: "S sin α", cell: ({ east }) => fixed(east, 4) },
        ]}
      />
    </>
  );
}

export function ConditionsPanel({ result }: PanelProps): VNode {
  const job = useJob("view", [
    solvedText.value,
    { ...dataOptions.value, form: undefined, method: "conditions", conditions: settings.value.conditions },
  ]);
  const conditions = job.value?.result?.conditions ?? job.value?.misclosures ?? [];
  const [index, setIndex] = useState(0);
  const chosen = conditions[index];
  useEffect(() => lightFigure(chosen), [chosen]);
  const isAngularAt = (number: number): boolean =>
    isAngular(result.observations[number - 1]?.kind ?? "angle");
  const coefficient = (number: number): string => {
    const angular = isAngularAt(number);
    const value =
      ((chosen?.coefficients[number - 1] ?? 0) * smallUnit(angular).size) /
      smallUnit(chosen?.angular ?? true).size;
    return Number.isInteger(value) ? fixed(value, 0) : significant(value);
  };
  return (
    <>
      <JobStatus job={{ ...job, errors: [...job.errors, ...(job.value?.errors ?? [])] }} />
      {job.value?.result?.redundancy === 0 && <p class="hint">{t("noConditions")}</p>}
      <ConditionList conditions={conditions} chosen={index} onChoose={setIndex} />
      {conditions.some(({ exceeded }) => exceeded) && <p class="hint">{t("exceededHint")}</p>}
      {conditions.some(({ unjudged }) => unjudged) && <PrecisionOffer reason={t("noAllowedValues")} />}
      {chosen && (
        <>
          <h3>
            {index + 1}. {conditionName(chosen)}
          </h3>
          <WrittenOut condition={chosen} />
          <DataTable
            caption={t("coefficients")}
            rows={chosen.observations}
            rowProps={(number) => observationRow(number)}
            columns={[
              ...observationColumns<number>(result.observations, (number) => number),
              { head: "B", cell: coefficient },
              chosen.freeTerms !== undefined && {
                head: "l",
                hint: term("table.free-terms"),
                cell: (number, place) => small(chosen.freeTerms?.[place], isAngularAt(number)),
              },
            ]}
          />
        </>
      )}
      <ToleranceChoice
        tolerances={result.tolerances}
        usesPrecision={conditions.some(({ unjudged, statedTolerance }) => !unjudged && !statedTolerance)}
      />
      <div class="fields">
        <Setting name="conditions" />
      </div>
    </>
  );
}
