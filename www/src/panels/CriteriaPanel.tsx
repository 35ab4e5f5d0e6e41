// The multi-criteria search: its exponents, its passes, and what its gain is worth.

import type { SearchPass } from "korrelat";
import type { VNode } from "preact";
import { Plot } from "../drawing/Plot.tsx";
import { useJob } from "../solver/useJob.ts";
import { settings } from "../state/document.ts";
import { dataOptions, solvedText } from "../state/solution.ts";
import { fixed, millimetres, significant } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { DataTable, type Column } from "../ui/DataTable.tsx";
import { Setting } from "./MethodSettings.tsx";
import { nameColumn, pointRow, type PanelProps } from "./rows.ts";

const MOST_SHOWN = 40;

export function CriteriaPanel({ result }: PanelProps): VNode {
  const passes = result.multiCriteria;
  const plain = useJob("adjust", passes && [solvedText.value, dataOptions.value]).value;
  const isSquared = settings.value.multiCriteria === "sum-m2";
  const [size, title] = [
    isSquared ? 1e6 : 1e3,
    `${t("criterion")}, ${term("unit.mm")}${isSquared ? "²" : ""}`,
  ];
  const numbers = result.observations
    .flatMap(({ excluded }, index) => (excluded ? [] : [index + 1]))
    .slice(0, MOST_SHOWN);
  const exponent = (number: number, row: number): Column<SearchPass> => ({
    head: `n${number}`,
    cell: ({ exponents }) => fixed(exponents[row], 1),
  });
  return (
    <>
      <div class="fields">
        <Setting name="multiCriteria" />
        <Setting name="method" />
        <Setting name="correlation" />
      </div>
      {!passes && <p class="hint">{t("criteriaHint")}</p>}
      {passes && (
        <>
          <DataTable
            id="criteria"
            caption={t("criteriaErrors")}
            rows={result.points.filter((point) => !point.fixed && point.positionError !== undefined)}
            rowProps={pointRow}
            columns={[
              nameColumn(),
              {
                head: t("plainM"),
                cell: ({ name }) =>
                  millimetres(plain?.points.find((own) => own.name === name)?.positionError),
              },
              { head: t("expectedM"), cell: ({ expected }) => millimetres(expected?.positionError) },
              { head: t("publishedM"), cell: ({ positionError }) => millimetres(positionError) },
              { head: term("propagated"), cell: ({ propagatedError }) => millimetres(propagatedError) },
            ]}
          />
          <p class="messages warning">{t("criteriaTrap")}</p>
          <Plot
            label={t("criterion")}
            chart={{
              series: [{ points: passes.map(({ criterion }, pass) => [pass, criterion * size]) }],
              xLabel: t("pass"),
              yLabel: title,
            }}
          />
          <DataTable
            caption={t("exponentsByPass")}
            rows={passes}
            columns={[
              { head: t("pass"), cell: (_, pass) => pass },
              { head: title, cell: ({ criterion }) => significant(criterion * size) },
              ...numbers.map(exponent),
            ]}
          />
        </>
      )}
    </>
  );
}
