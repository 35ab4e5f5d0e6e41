// One unknown or function of a typed model over a sweep of n.

import type { ParameterResult, SweepStep } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Plot } from "../drawing/Plot.tsx";
import { plain, smallUnit, toError, typedSmall } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { Choice } from "../ui/controls.tsx";
import { DataTable } from "../ui/DataTable.tsx";

type Row = ParameterResult & Pick<SweepStep, "n" | "converged">;

export function SweptResult({
  steps,
  cursor,
}: {
  steps: SweepStep[];
  cursor: number | undefined;
}): VNode | null {
  const [chosen, choose] = useState("");
  const names = steps[0]?.results?.map(({ name }) => name) ?? [];
  const name = names.includes(chosen) ? chosen : names[0];
  const rows = steps.flatMap(({ n, converged, results = [] }): Row[] =>
    results.filter((own) => own.name === name).map((own) => ({ ...own, n, converged })),
  );
  const [base] = rows.toSorted((a, b) => Math.abs(a.n - 2) - Math.abs(b.n - 2));
  if (!base) return <p class="hint">{t("noUnknownsToSweep")}</p>;
  const { angular } = base;
  const unit = angular ? smallUnit(true) : { name: "", size: 1 };
  const curve = (value: (row: Row) => number): [number, number][] =>
    rows.map((row) => [row.n, value(row) / unit.size]);
  const shift = ({ value }: Row): number => (value - base.value) * (angular ? 3600 : 1);
  const error = ({ expectedSigma, sigma }: Row): number => expectedSigma ?? sigma;
  const label = t("shiftFrom", { name: base.name, n: plain(base.n) }) + (unit.name && `, ${unit.name}`);
  const series = [
    { label: base.name, points: curve(shift) },
    { label: "m", colour: 1, mark: "dashed" as const, points: curve(error) },
  ];
  return (
    <>
      <Choice label={term("quantity")} value={base.name} choices={names} name={String} onChange={choose} />
      <Plot label={label} chart={{ series, xLabel: "n", yLabel: label }} cursor={cursor} />
      <DataTable
        id="sweep"
        caption={t("sweep.results")}
        rows={rows}
        columns={[
          { head: "n", cell: ({ n, converged }) => plain(n) + (converged ? "" : " ⚠") },
          { head: base.name, cell: ({ value }) => toError(value, base.resolution, angular) },
          { head: term("expected-error"), cell: (row) => typedSmall(error(row), angular) },
          {
            head: term("published-error"),
            hint: t("why.published"),
            cell: ({ sigma }) => typedSmall(sigma, angular),
          },
        ]}
      />
    </>
  );
}
