// The accuracy of functions: typed, or a side chosen by two clicks.

import type { FunctionResult, Message } from "korrelat";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useLane } from "../solver/useJob.ts";
import { edited, setText, text } from "../state/document.ts";
import { tool } from "../state/focus.ts";
import { ownFormula } from "../state/formula.ts";
import { intersection, isLocated, onEllipsoid, result } from "../state/solution.ts";
import { angle, measured, significant, smallUnit } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { DataTable } from "../ui/DataTable.tsx";
import { JobStatus } from "../ui/Status.tsx";

/** Arcseconds. An angle with a smaller error, such as a latitude, needs more than two decimals. */
const FINE_ANGLE = 0.05;

function Assessed({ own }: { own: FunctionResult }): VNode {
  const unit = own.angular ? smallUnit(true) : { name: "", size: 1 };
  const error = (sigma: number): string => significant(sigma / unit.size, 5) + unit.name;
  const formula = ownFormula.value;
  const estimates = [
    { name: term("by-yurshansky"), sigma: own.sigma },
    { name: term("by-gradient"), sigma: own.classicalSigma },
    ...(own.correlateSigma === undefined ? [] : [{ name: term("by-correlates"), sigma: own.correlateSigma }]),
  ];
  return (
    <section class="function">
      <h3>
        {own.name} ={" "}
        {own.angular && own.sigma < FINE_ANGLE ? angle(own.value, 5) : measured(own.value, own.angular)} ±{" "}
        {error(own.expectedSigma ?? own.sigma)}
      </h3>
      <p class="hint">
        <code>{own.expression}</code> · 1/P = {significant(own.inverseWeight / unit.size ** 2, 5)}
      </p>
      <p>
        {formula && <b>{t(`errors.${formula}`)}. </b>}
        {estimates.map(({ name, sigma }) => `${name}: ${error(sigma)}`).join("; ")}
      </p>
      <DataTable
        caption={t("transition")}
        rows={own.transition}
        columns={[
          { head: t("unknown"), words: true, cell: ({ unknown }) => unknown },
          { head: "q", cell: ({ coefficient }) => significant(coefficient / unit.size, 5) },
        ]}
      />
    </section>
  );
}

export function FunctionsPanel(): VNode {
  const lane = useLane();
  const [typed, setTyped] = useState("");
  const [errors, setErrors] = useState<Message[]>([]);
  const functions = (intersection.value ?? result.value)?.functions ?? [];
  const names = intersection.value
    ? [intersection.value.name, ...intersection.value.controls]
    : (result.value?.points
        .filter(({ mark }) => !mark)
        .slice(-2)
        .map(({ name }) => name) ?? []);
  // It is tried first, so that a slip shows here and does not stop the adjustment.
  const add = async (): Promise<void> => {
    const before = text.value;
    const after = edited(before, {
      action: "add-row",
      section: "functions",
      names: [],
      rest: typed.includes("=") ? typed : `f${functions.length + 1} = ${typed}`,
    });
    if (after === undefined) return;
    const answer = await (onEllipsoid.value
      ? lane.run("ellipsoidIntersection", after, {})
      : lane.run("adjust", after, {}));
    setErrors(answer?.errors?.map((error) => ({ ...error, line: undefined })) ?? []);
    if (!answer?.value || text.value !== before) return;
    setText(after);
    setTyped("");
  };
  return (
    <>
      <form
        class="row"
        onSubmit={(event) => {
          event.preventDefault();
          void add();
        }}
      >
        <input
          id="function"
          class="grow"
          aria-label={term("expression")}
          aria-invalid={errors.length > 0}
          placeholder={`side = dist(${names.slice(0, 2).join(", ")})`}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <button class="primary" disabled={typed.trim() === ""}>
          {t("add")}
        </button>
      </form>
      <JobStatus job={{ lane, errors }} />
      <p class="hint">
        {t("functionsHint")} {isLocated.value && t("earthFunctionsHint")}
      </p>
      <button
        aria-pressed={tool.value === "measure"}
        onClick={() => (tool.value = tool.value === "measure" ? "look" : "measure")}
      >
        {t("clickTwo")}
      </button>
      {functions.map((own, index) => (
        <Assessed key={index} own={own} />
      ))}
      {ownFormula.value && functions.length > 0 && <p class="hint">{t(`why.${ownFormula.value}`)}</p>}
    </>
  );
}
