// The right-hand pane: the headline figures, the folded method, and the tabs.

import type { Message } from "korrelat";
import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { IntersectionPanel, SearchesPanel, TracePanel } from "../ellipsoid/panels.tsx";
import { configure, isExercise } from "../state/document.ts";
import {
  ELLIPSOID_TABS,
  lesson,
  MAIN_TABS,
  MODEL_TABS,
  MORE_TABS,
  panelOverlay,
  tab,
  wide,
  type Tab,
} from "../state/focus.ts";
import { robustLoss } from "../state/loss.ts";
import {
  errors,
  hasForms,
  hasResult,
  intersection,
  isDesign,
  misclosures,
  onEllipsoid,
  result,
  solveAgain,
  solvedId,
  solvedModel,
  unfinished,
  warnings,
} from "../state/solution.ts";
import { fixed, significant, small, typedSmall } from "../strings/format.ts";
import { t, term } from "../strings/index.ts";
import { IconButton } from "../ui/controls.tsx";
import { Remedy } from "../ui/Remedy.tsx";
import { Messages } from "../ui/Status.tsx";
import { ConditionList, ConditionsPanel } from "./ConditionsPanel.tsx";
import { CriteriaPanel } from "./CriteriaPanel.tsx";
import { ExercisePane } from "./ExercisePane.tsx";
import { ExercisesPanel } from "./ExercisesPanel.tsx";
import { FormsPanel } from "./FormsPanel.tsx";
import { FormulaNote } from "./FormulaNote.tsx";
import { FunctionsPanel } from "./FunctionsPanel.tsx";
import { LabPanel } from "./LabPanel.tsx";
import { MethodSettings } from "./MethodSettings.tsx";
import { ModelPanel } from "./ModelPanel.tsx";
import { ModelWorking } from "./ModelWorking.tsx";
import { PrecisionOffer } from "./PrecisionOffer.tsx";
import { QualityPanel } from "./QualityPanel.tsx";
import { RecurrentPanel } from "./RecurrentPanel.tsx";
import { ResultsPanel } from "./ResultsPanel.tsx";
import { SimulationPanel } from "./SimulationPanel.tsx";
import { SolversPanel } from "./SolversPanel.tsx";
import { StillNeeded } from "./StillNeeded.tsx";
import { SweepPanel } from "./SweepPanel.tsx";
import { WorkingPanel } from "./WorkingPanel.tsx";

function Panel({ name }: { name: Tab }): VNode | null {
  useLayoutEffect(() => () => void (panelOverlay.value = {}), []);
  if (name === "functions") return <FunctionsPanel />;
  if (name === "exercises") return <ExercisesPanel />;
  if (intersection.value) {
    const Own = name === "searches" ? SearchesPanel : name === "trace" ? TracePanel : IntersectionPanel;
    return <Own found={intersection.value} />;
  }
  if (isDesign.value && (name === "sweep" || name === "solvers"))
    return <p class="hint">{t("noSweepInDesign")}</p>;
  const Own = {
    results: solvedModel.value ? ModelPanel : ResultsPanel,
    forms: FormsPanel,
    conditions: ConditionsPanel,
    working: solvedModel.value ? ModelWorking : WorkingPanel,
    quality: QualityPanel,
    sweep: SweepPanel,
    solvers: SolversPanel,
    criteria: CriteriaPanel,
    simulation: SimulationPanel,
    recurrent: RecurrentPanel,
    lab: LabPanel,
    searches: ResultsPanel,
    trace: ResultsPanel,
  }[name];
  return result.value ? <Own result={result.value} /> : null;
}

function UnitWeight(): VNode | null {
  const mu = intersection.value?.mu;
  if (typeof mu === "number")
    return (
      <span title={term("unit-error")}>
        <i>μ</i> = <b>{significant(mu)}</b>
      </span>
    );
  if (!result.value) return null;
  const { error, sigma, angular } = result.value.unitWeight;
  const written = solvedModel.value ? typedSmall : small;
  const stated = result.value.assumedPrecision
    ? ""
    : t("unitWeightStated", { sigma: written(sigma, angular) });
  return error === null ? null : (
    <span title={`${t("unitWeightHint")} ${stated}`}>
      <i>m</i>
      <sub>0</sub> = <b>{written(error, angular)}</b>
    </span>
  );
}

function Headline(): VNode | null {
  const own = intersection.value ?? result.value;
  if (!own) return null;
  const defect = result.value?.defect ?? 0;
  return (
    <p class="headline" id="headline">
      <UnitWeight />
      <span title={term("count.redundancy")}>
        <i>r</i> = <b>{own.redundancy}</b>
      </span>
      {defect > 0 && (
        <span title={term("count.defect")}>
          <i>d</i> = <b>{defect}</b>
        </span>
      )}
      {own.mu !== null && (
        <span title={term("objective")}>
          Φ = <b>{own.objective < 1e-12 && !solvedModel.value ? fixed(0, 0) : significant(own.objective)}</b>
        </span>
      )}
    </p>
  );
}

function Tabs({ shown, open }: { shown: readonly Tab[]; open: Tab }): VNode {
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step === undefined) return;
    tab.value = shown.at((shown.indexOf(open) + step) % shown.length) ?? open;
    document.getElementById(`tab-${tab.value}`)?.focus();
  };
  return (
    <div role="tablist" aria-label={t("results")} onKeyDown={onKeyDown}>
      {shown.map((name) => (
        <button
          key={name}
          id={`tab-${name}`}
          role="tab"
          aria-selected={name === open}
          aria-controls="panel"
          tabIndex={name === open ? 0 : -1}
          onClick={() => (tab.value = name)}
        >
          {t(`tab.${name}`)}
        </button>
      ))}
    </div>
  );
}

const remedy = (message: Message): VNode => <Remedy message={message} />;

function Faults(): VNode | null {
  if (errors.value.length === 0) return null;
  const { faults } = unfinished.value;
  const isInterrupted = errors.value[0]?.code.startsWith("page.");
  return (
    <div class="faults">
      <div role="alert">
        <Messages messages={faults} sort="fault" beside={remedy} />
      </div>
      <StillNeeded />
      {isInterrupted && <button onClick={solveAgain}>{t("solveAgain")}</button>}
      {misclosures.value.length > 0 && faults.length > 0 && <ConditionList conditions={misclosures.value} />}
      {hasResult.value && <p class={`stale-note ${faults.length > 0 ? "alarm" : ""}`}>{t("stale")}</p>}
    </div>
  );
}

/** The method stays within reach of a fault, for it may be the cause. */
function Unsolved(): VNode {
  return (
    <section class="results unsolved" id="unsolved" aria-label={t("results")} tabIndex={-1}>
      {unfinished.value.faults.length > 0 && (
        <div class="row toolbar">
          <span class="spacer" />
          <MethodSettings />
        </div>
      )}
      <Faults />
    </section>
  );
}

export function ResultsPane(): VNode {
  const [unfolded, setUnfolded] = useState(false);
  const isAdvanced = MORE_TABS.some((name) => name === tab.value);
  // A lesson that uses the further tabs keeps them in view.
  useLayoutEffect(() => setUnfolded(isAdvanced), [lesson.value]);
  if (isExercise.value) return <ExercisePane faults={<Faults />} />;
  if (errors.value.length > 0 && !hasResult.value) return <Unsolved />;
  const isFolded = !unfolded && !isAdvanced;
  const main = MAIN_TABS.filter((name) => name !== "forms" || hasForms.value);
  const suits = (name: Tab): boolean => !solvedModel.value || MODEL_TABS.some((own) => own === name);
  const shown: readonly Tab[] = onEllipsoid.value
    ? ELLIPSOID_TABS
    : [...main, ...(isFolded ? [] : MORE_TABS)].filter(suits);
  const open = shown.includes(tab.value) ? tab.value : "results";
  const fold = (): void => {
    setUnfolded(isFolded);
    if (isAdvanced) tab.value = "results";
  };
  return (
    <section class="results" aria-label={t("results")}>
      <Faults />
      <div class="row toolbar">
        <Headline />
        <span class="spacer" />
        {!onEllipsoid.value && <MethodSettings />}
        <IconButton
          icon="⇔"
          label={t("widen")}
          pressed={wide.value}
          onClick={() => (wide.value = !wide.value)}
        />
      </div>
      <div class="tabs">
        <Tabs shown={shown} open={open} />
        {!onEllipsoid.value && (
          <button class="link" aria-expanded={!isFolded} onClick={fold}>
            {t(isFolded ? "more" : "fewer")}
          </button>
        )}
      </div>
      <div
        id="panel"
        key={open + solvedId.value}
        role="tabpanel"
        aria-labelledby={`tab-${open}`}
        tabIndex={0}
      >
        {open === "results" && <Messages messages={warnings.value} sort="warning" beside={remedy} />}
        {open === "results" && <PrecisionOffer />}
        {(open === "sweep" || open === "solvers") && robustLoss.value && (
          <p class="task">
            {t("onlyLp")}{" "}
            <button class="link" onClick={() => configure({ loss: undefined, tuning: undefined })}>
              {t("backToLp")}
            </button>
          </p>
        )}
        <Panel name={open} />
      </div>
      {open === "results" && <FormulaNote />}
    </section>
  );
}
