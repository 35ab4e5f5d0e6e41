// Generated networks, and how their condition numbers grow with r.

import { signal } from "@preact/signals";
import type { Measured, Recipe, Series } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Plot } from "../drawing/Plot.tsx";
import { useJob, useLane } from "../solver/useJob.ts";
import { open } from "../state/document.ts";
import { significant, small } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { Choice, Slider } from "../ui/controls.tsx";
import { DataTable } from "../ui/DataTable.tsx";
import { JobStatus } from "../ui/Status.tsx";

export const SYSTEMS = ["parametric", "classical", "residualMatrix"] as const;
const LEAST_SIZES = {
  chain: 1,
  ring: 5,
  central: 3,
  hexagon: 1,
  intersection: 3,
  forward: 3,
  resection: 3,
  combined: 3,
  traverse: 1,
  trilateration: 1,
} as const;
type Family = keyof typeof LEAST_SIZES;
/** One point among control points. */
const SINGLE: Family[] = ["intersection", "forward", "resection", "combined"];
const OF_SIDES: Family[] = ["intersection", "traverse", "trilateration"];
const mostSize = (family: Family): number => (family === "hexagon" ? 4 : 30);

/** Outside the component, for opening the generated network starts the panel afresh. */
const recipe = signal({
  family: "chain" as Family,
  measured: "angles" as Measured,
  size: 12,
  shape: 1,
  control: 1,
  sigma: 2,
} satisfies Recipe);

export function Generator(): VNode {
  const [norm, setNorm] = useState<"frobenius" | "spectral">("frobenius");
  const { family, measured, size, shape, control, sigma } = recipe.value;
  const change = (changes: Partial<typeof recipe.value>): void =>
    void (recipe.value = { ...recipe.value, ...changes });
  const job = useJob("growth", [recipe.value]);
  const lane = useLane();
  const openGenerated = async (): Promise<void> => {
    const text = (await lane.run("generate", recipe.value))?.value;
    if (text !== undefined) open({ text, settings: { n: 2 } }, false);
  };
  const samples = job.value?.samples.filter(({ redundancy }) => redundancy > 0) ?? [];
  // A traverse has the same r at every size, so its numbers are set against its length.
  const isConstant = new Set(samples.map(({ redundancy }) => redundancy)).size < 2;
  const series = SYSTEMS.flatMap((name, colour): Series[] => {
    const law = job.value?.[norm][name];
    const points = samples.flatMap((sample, index): [number, number][] =>
      sample[name]
        ? [[isConstant ? (job.value?.sizes[index] ?? 0) : sample.redundancy, sample[name][norm]]]
        : [],
    );
    return [
      { label: t(`systemShort.${name}`), colour, mark: "dots", points },
      { colour, mark: "dashed", points: law ? points.map(([r]) => [r, law.alpha * r ** law.beta]) : [] },
    ];
  });
  const laws = SYSTEMS.flatMap((name) =>
    job.value?.[norm][name] ? [{ name: t(`system.${name}`), ...job.value[norm][name] }] : [],
  );
  if (job.value?.pointsLaw && !SINGLE.includes(family))
    laws.push({ name: t("pointsLaw"), ...job.value.pointsLaw });
  return (
    <section>
      <h3>{t("generator")}</h3>
      <div class="row">
        <Choice
          label={t("family")}
          value={family}
          choices={Object.keys(LEAST_SIZES) as Family[]}
          name={(name) => t(`family.${name}`)}
          onChange={(name) =>
            change({ family: name, size: Math.min(Math.max(size, LEAST_SIZES[name]), mostSize(name)) })
          }
        />
        {!OF_SIDES.includes(family) && (
          <Choice<Measured>
            label={term("measured")}
            value={measured}
            choices={["angles", "sides", "both"]}
            name={(name) => t(`measured.${name}`)}
            onChange={(name) => change({ measured: name })}
          />
        )}
        <Choice
          label={t("norm")}
          value={norm}
          choices={["frobenius", "spectral"] as const}
          name={(name) => t(`norm.${name}`)}
          onChange={setNorm}
        />
      </div>
      <Slider
        label={t("recipe.size")}
        value={size}
        range={[LEAST_SIZES[family], mostSize(family), 1]}
        onChange={(value) => change({ size: value })}
      />
      <Slider
        label={t("recipe.shape")}
        value={shape}
        range={[0.2, 2, 0.05]}
        onChange={(value) => change({ shape: value })}
      />
      {!SINGLE.includes(family) && (
        <Slider
          label={t("recipe.control")}
          value={control}
          range={[0, 2, 1]}
          onChange={(value) => change({ control: value })}
        />
      )}
      <Slider
        label={t("recipe.sigma")}
        value={sigma}
        range={[0.5, 30, 0.5]}
        shown={small(sigma, true)}
        onChange={(value) => change({ sigma: value })}
      />
      <button onClick={() => void openGenerated()}>{t("openGenerated")}</button>
      <JobStatus job={job} />
      <Plot
        label={t("growthChart")}
        chart={{
          series,
          logX: true,
          logY: true,
          xLabel: isConstant ? t("recipe.size") : "r",
          yLabel: t("conditionNumbers"),
        }}
      />
      <DataTable
        id="laws"
        caption="C = α·r^β"
        rows={laws}
        columns={[
          { head: t("system"), words: true, cell: ({ name }) => name },
          { head: "α", cell: ({ alpha }) => significant(alpha, 3) },
          { head: "β", cell: ({ beta }) => significant(Math.round(beta * 1000) / 1000, 3) },
        ]}
      />
    </section>
  );
}
