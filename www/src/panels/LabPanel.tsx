// The conditioning lab: the student picks the conditions and the rounding.

import type { LabChoice } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useJob } from "../solver/useJob.ts";
import { pointing } from "../state/focus.ts";
import { dataOptions, solvedText } from "../state/solution.ts";
import { isAngular, significant, small, smallUnit } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { Choice } from "../ui/controls.tsx";
import { DataTable } from "../ui/DataTable.tsx";
import { JobStatus, Messages } from "../ui/Status.tsx";
import { conditionName } from "./ConditionsPanel.tsx";
import { Generator, SYSTEMS } from "./Generator.tsx";
import type { PanelProps } from "./rows.ts";

export function LabPanel({ result }: PanelProps): VNode {
  const [choice, setChoice] = useState<LabChoice>({});
  const job = useJob("conditioning", [solvedText.value, choice, dataOptions.value]);
  const lab = job.value;
  const chosen = choice.chosen ?? lab?.chosen ?? [];
  const toggle = (number: number): void =>
    setChoice({
      ...choice,
      chosen: chosen.includes(number) ? chosen.filter((other) => other !== number) : [...chosen, number],
    });
  const drift = [true, false].flatMap((angular, index) => {
    const { name, size } = smallUnit(angular);
    return result.observations.some(({ kind }) => isAngular(kind) === angular)
      ? [`${significant((lab?.drift?.[index] ?? 0) / size, 2)} ${name}`]
      : [];
  });
  const rows = lab
    ? [
        ...SYSTEMS.map((name) => ({ name: t(`system.${name}`), numbers: lab.systems[name] })),
        { name: t("system.chosen"), numbers: lab.numbers },
      ]
    : [];
  return (
    <>
      <JobStatus job={job} />
      <DataTable
        id="systems"
        caption={t("conditionNumbers")}
        rows={rows}
        columns={[
          { head: t("system"), words: true, cell: ({ name }) => name },
          { head: t("norm.frobenius"), cell: ({ numbers }) => significant(numbers?.frobenius) || "—" },
          { head: t("norm.spectral"), cell: ({ numbers }) => significant(numbers?.spectral) || "—" },
        ]}
      />
      <p class="hint">{t("rowScaling")}</p>
      <div role="status" id="drift">
        {lab?.refusal && <Messages messages={[lab.refusal]} sort="fault" />}
        {lab?.drift && (
          <p class="task">
            {t("drift", { drift: drift.join(", "), number: significant(lab.numbers?.frobenius) })}
          </p>
        )}
      </div>
      <div class="row">
        <Choice
          label={t("decimals")}
          value={String(choice.decimals ?? "")}
          choices={["", "0", "1", "2", "3", "4", "5", "6"]}
          name={(digits) => digits || t("allDecimals")}
          onChange={(digits) => setChoice({ ...choice, decimals: digits ? Number(digits) : undefined })}
        />
        <Choice
          label={t("offer")}
          value={choice.residualRows ? "rows" : "named"}
          choices={["named", "rows"] as const}
          name={(sort) => t(`offer.${sort}`)}
          onChange={(sort) => setChoice({ decimals: choice.decimals, residualRows: sort === "rows" })}
        />
        {choice.chosen && (
          <button onClick={() => setChoice({ ...choice, chosen: undefined })}>{t("resetChoice")}</button>
        )}
      </div>
      <DataTable
        id="offered"
        caption={t("chooseConditions", { count: lab?.systems.redundancy ?? 0 })}
        rows={lab?.offered ?? []}
        rowProps={({ observations }) => pointing({ observations })}
        columns={[
          {
            head: term("number"),
            words: true,
            cell: (_, index) => (
              <label class="check">
                <input
                  type="checkbox"
                  checked={chosen.includes(index + 1)}
                  onChange={() => toggle(index + 1)}
                />
                {index + 1}
              </label>
            ),
          },
          { head: term("condition"), words: true, cell: conditionName },
          { head: "w", cell: ({ misclosure, angular }) => small(misclosure, angular) },
        ]}
      />
      <Generator />
    </>
  );
}
