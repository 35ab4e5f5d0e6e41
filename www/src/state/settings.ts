// The settings that travel with a network, and the stored form of both.

import type { AngleUnit, Answers, Options, Place, SearchMethod } from "korrelat";
import { ANGLE_UNITS } from "./preferences.ts";
import { asRecord } from "./storage.ts";

export const CHOICES = {
  loss: ["lp", "huber", "tukey", "danish"],
  method: ["parametric", "conditions", "recurrent", "compass"],
  conditions: ["classical", "yurshansky", "gerasimenko", "monin", "pseudo-inverse", "residual-matrix"],
  recurrentForm: ["parametric", "correlate"],
  correlation: ["none", "shared-directions"],
  form: ["signed", "published"],
  solver: ["auto", "newton-analytic", "newton-numerical"],
  multiCriteria: ["max-m", "sum-m2", "max-m-mu"],
  lpWeights: ["plain", "normalised"],
  lpAccuracy: ["parametric", "correlate"],
  lineWeights: ["length", "set-ups"],
  scale: ["a-posteriori", "a-priori"],
  searchMethod: ["blind-search", "relaxation", "gradient", "gauss", "newton"],
} as const;

export const EXERCISE_METHODS = ["conditions", "parametric", "compass"] as const;
export type ExerciseMethod = (typeof EXERCISE_METHODS)[number];

type Adjusting =
  | "loss"
  | "tuning"
  | "method"
  | "conditions"
  | "recurrentForm"
  | "twoGroup"
  | "correlation"
  | "form"
  | "solver"
  | "delta"
  | "multiCriteria"
  | "mostExponent"
  | "lpWeights"
  | "lpAccuracy"
  | "lineWeights"
  | "weightConstant"
  | "gaussScheme"
  | "allowedCorrections"
  | "numericalF"
  | "scale"
  | "confidence"
  | "toleranceFactor"
  | "blunder"
  | "byComponent"
  | "iterateVariances";

export interface Settings extends Pick<Options, Adjusting> {
  n: number;
  searchMethod?: SearchMethod;
  searchStart?: Place;
  /** Arcseconds, like the tolerance. */
  searchStep?: number;
  searchTolerance?: number;
  searchRefine?: boolean;
  /** The answers are hidden until the student asks for them. */
  exercise?: boolean;
  /** The unit of the exercise's printed sheet. */
  exerciseUnit?: AngleUnit;
  /** The working asks for its answers, outside an exercise too. */
  exerciseChecking?: boolean;
  /** What the student has typed into the working. */
  exerciseAnswers?: Answers;
  /** The student's own condition equations, which the working follows. */
  exerciseConditions?: string[];
  /** Whose answers they are. */
  exerciseStudent?: string;
  /** The lecturer's choices for the variants, and the site that their links lead to. */
  exercisePlan?: {
    count?: number;
    seed?: number;
    blunder?: boolean;
    method?: ExerciseMethod;
    address?: string;
  };
}

export interface Work {
  text: string;
  settings: Settings;
}

export const VERSION = 1;

const ANSWER_LISTS: (keyof Answers)[] = [
  "misclosures",
  "correlates",
  "residuals",
  "values",
  "derivatives",
  "unitError",
  "errors",
  "freeTerms",
  "corrections",
  "angularMisclosure",
  "bearings",
  "increments",
  "linearMisclosures",
];

const isNumber = (value: unknown): boolean => Number.isFinite(value);
const isBoolean = (value: unknown): boolean => typeof value === "boolean";
const hasNumbers =
  (...names: string[]) =>
  (value: unknown): boolean =>
    names.every((name) => isNumber(asRecord(value)[name]));

const isText = (value: unknown): boolean => typeof value === "string";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isExerciseMethod = (value: unknown): boolean => EXERCISE_METHODS.some((own) => own === value);
const hasOnly =
  (checks: Record<string, (value: unknown) => boolean>) =>
  (value: unknown): boolean =>
    value === asRecord(value) &&
    Object.entries(asRecord(value)).every(
      ([name, own]) => Object.hasOwn(checks, name) && checks[name]?.(own),
    );

const CHECKS = new Map<string, (value: unknown) => boolean>([
  ...Object.entries(CHOICES).map(
    ([name, choices]) => [name, (value: unknown) => choices.some((choice) => choice === value)] as const,
  ),
  ...["n", "tuning", "confidence", "toleranceFactor", "searchStep", "searchTolerance"].map(
    (name) => [name, isNumber] as const,
  ),
  ...["twoGroup", "byComponent", "iterateVariances", "searchRefine", "exercise", "exerciseChecking"].map(
    (name) => [name, isBoolean] as const,
  ),
  ...["mostExponent", "weightConstant"].map((name) => [name, isNumber] as const),
  ...["gaussScheme", "allowedCorrections", "numericalF"].map((name) => [name, isBoolean] as const),
  ["exerciseConditions", isTexts],
  ["exerciseStudent", isText],
  ["delta", (value) => value === "auto" || isNumber(value)],
  ["exerciseUnit", (value) => ANGLE_UNITS.some((unit) => unit === value)],
  ["exerciseAnswers", hasOnly(Object.fromEntries(ANSWER_LISTS.map((name) => [name, isTexts])))],
  [
    "exercisePlan",
    hasOnly({
      count: isNumber,
      seed: isNumber,
      blunder: isBoolean,
      method: isExerciseMethod,
      address: isText,
    }),
  ],
  ["blunder", hasNumbers("observation", "size")],
  ["searchStart", hasNumbers("latitude", "longitude")],
]);

/** Work from a link or an autosave, which anyone may have written; undefined if it is not of a known version. */
export function workFrom(stored: unknown): Work | undefined {
  const { version, text, settings } = asRecord(stored);
  if (version !== VERSION || typeof text !== "string") return undefined;
  const sound = Object.entries(asRecord(settings)).filter(([name, value]) => CHECKS.get(name)?.(value));
  return { text, settings: { n: 2, ...Object.fromEntries(sound) } };
}
