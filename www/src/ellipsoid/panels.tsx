// The intersection's result, its five searches side by side, and the trace of one.

import type { Intersection, Place, SearchMethod, TraceRow } from "korrelat";
import { parseAngle } from "korrelat";
import type { VNode } from "preact";
import { useJob } from "../solver/useJob.ts";
import { configure, faultsOrCrash, settings } from "../state/document.ts";
import { wide } from "../state/focus.ts";
import { showFaults } from "../state/notice.ts";
import { CHOICES } from "../state/settings.ts";
import { searchOptions, solvedText } from "../state/solution.ts";
import { angle, fixed, heading, millimetres, significant, smallUnit } from "../strings/format.ts";
import { t, term, type Key } from "../strings/index.ts";
import { Check, Choice, NumberField, TextInput } from "../ui/controls.tsx";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { Messages } from "../ui/Status.tsx";

interface Props {
  found: Intersection;
}

function placeColumns(decimals: number): Column<Place & { objective: number }>[] {
  return [
    { head: "B", hint: term("latitude"), cell: ({ latitude }) => angle(latitude, decimals) },
    { head: "L", hint: term("longitude"), cell: ({ longitude }) => angle(longitude, decimals) },
    { head: "Φ", cell: ({ objective }) => significant(objective, 5) },
  ];
}

function SearchSettings({ found }: Props): VNode {
  const { searchStep, searchTolerance, searchRefine } = settings.value;
  const { name, size } = smallUnit(true);
  const setStart = (axis: keyof Place, typed: string): void => {
    try {
      configure({ searchStart: { ...found.start, [axis]: parseAngle(typed) } });
    } catch (error) {
      showFaults(faultsOrCrash(error));
    }
  };
  const interval = (key: "searchStep" | "searchTolerance", value: number | undefined): VNode => (
    <NumberField
      label={`${t(key)}, ${name}`}
      placeholder={t("automatic")}
      value={value && value / size}
      onChange={(typed) => configure({ [key]: typed && typed * size })}
    />
  );
  return (
    <div class="fields">
      <Choice
        label={t("setting.method")}
        value={found.method}
        choices={CHOICES.searchMethod}
        name={(method) => term(`search.${method}`)}
        onChange={(searchMethod) => configure({ searchMethod })}
      />
      {(["latitude", "longitude"] as const).map((axis) => (
        <label key={axis} class="field">
          <span>{t(`start.${axis}`)}</span>
          <TextInput value={angle(found.start[axis], 2)} onCommit={(typed) => setStart(axis, typed)} />
        </label>
      ))}
      {interval("searchStep", searchStep)}
      {interval("searchTolerance", searchTolerance)}
      <Check label={t("refine")} checked={searchRefine} onChange={(on) => configure({ searchRefine: on })} />
    </div>
  );
}

export function IntersectionPanel({ found }: Props): VNode {
  return (
    <>
      <DataTable
        id="intersection"
        caption={`${term("point")} ${found.name} · ${found.ellipsoid?.name ?? ""}`}
        rows={[found]}
        columns={placeColumns(5)}
      />
      <DataTable
        caption={t("ellipseCaption")}
        rows={found.ellipse ? [found.ellipse] : []}
        columns={[
          { head: "M", hint: t("positionError"), cell: () => millimetres(found.positionError) },
          { head: "a", cell: ({ a }) => millimetres(a) },
          { head: "b", cell: ({ b }) => millimetres(b) },
          { head: "θ", cell: ({ azimuth }) => heading(azimuth) },
        ]}
      />
      <DataTable
        caption={t("residuals")}
        rows={found.residuals}
        columns={[
          { head: term("point"), words: true, cell: (_, index) => found.controls[index] },
          { head: `v, ${term("unit.m")}`, cell: (residual) => fixed(residual, 4) },
        ]}
      />
      <DataTable caption={term("table.alternatives")} rows={found.alternatives} columns={placeColumns(3)} />
      <SearchSettings found={found} />
    </>
  );
}

function useSearch(method: SearchMethod): Intersection[] {
  const { value } = useJob("ellipsoidIntersection", [solvedText.value, { ...searchOptions.value, method }]);
  return value ? [value] : [];
}

export function SearchesPanel({ found }: Props): VNode {
  // The list is fixed, so the hooks keep their order.
  const all = CHOICES.searchMethod.flatMap(useSearch);
  const outcome = ({ converged, warnings }: Intersection): Key =>
    !converged
      ? "outcome.short"
      : warnings.some(({ code }) => code === "false-minimum")
        ? "outcome.false"
        : "outcome.converged";
  return (
    <>
      <DataTable
        id="searches"
        caption={t("searchesCaption")}
        rows={all}
        rowProps={({ method }) => ({
          class: method === found.method ? "chosen" : undefined,
          onClick: () => configure({ searchMethod: method }),
        })}
        columns={[
          {
            head: t("setting.method"),
            words: true,
            cell: ({ method }) => (
              <button class="link" aria-pressed={method === found.method}>
                {term(`search.${method}`)}
              </button>
            ),
          },
          { head: t("outcome"), words: true, cell: (own) => t(outcome(own)) },
          { head: t("evaluations"), hint: term("evaluations"), cell: ({ evaluations }) => evaluations },
          { head: "Φ", cell: ({ objective }) => significant(objective, 3) },
          wide.value && { head: t("steps"), cell: ({ iterations }) => iterations },
          ...placeColumns(4).slice(0, wide.value ? 2 : 0),
        ]}
      />
      <Messages messages={found.warnings} sort="warning" />
      <SearchSettings found={found} />
    </>
  );
}

export function TracePanel({ found }: Props): VNode {
  const column = (name: string): Column<TraceRow> => ({
    head: t(`trace.${name}` as Key),
    cell: ({ values }) => (name === "grid" ? values[name] : significant(values[name], 5)),
  });
  return (
    <>
      <DataTable
        id="trace"
        caption={term(`search.${found.method}`)}
        rows={found.trace}
        columns={[{ head: "j", cell: (_, row) => row + 1 }, ...placeColumns(4), ...found.columns.map(column)]}
      />
      <p class="hint">{t("traceHint")}</p>
      <SearchSettings found={found} />
    </>
  );
}
