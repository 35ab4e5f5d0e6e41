// Numbers and angles in the reader's language and unit.

import { formatAngle, type Kind, type ObservationResult } from "korrelat";
import { angleUnit, language } from "../state/preferences.ts";
import { term } from "./index.ts";

const ARCSECONDS_IN_CC = 0.324;

function localise(text: string): string {
  return (language.value === "ru" ? text.replace(".", ",") : text)
    .replace(/^-(?=[0.,]*$)/, "")
    .replaceAll("-", "−");
}

export function fixed(value: number | null | undefined, decimals: number): string {
  return value === null || value === undefined ? "" : localise(value.toFixed(decimals));
}

export function significant(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined) return "";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return localise(value.toExponential(digits - 1));
  return size === 0 ? "0" : fixed(value, Math.max(0, digits - 1 - Math.floor(Math.log10(size))));
}

/** As typed into a field: no trailing zeros. */
export function plain(value: number): string {
  return localise(String(Number(value.toPrecision(10))));
}

export function angle(degrees: number, decimals = 2): string {
  return formatAngle(degrees, decimals, angleUnit.value, language.value);
}

/** The direction of an ellipse's axis, to a degree or a gon. */
export function heading(degrees: number): string {
  return angleUnit.value === "gons" ? `${fixed(degrees / 0.9, 0)}g` : `${fixed(degrees, 0)}°`;
}

export function isAngular(kind: Kind): boolean {
  return ["angle", "direction", "azimuth", "zenith", "angular-quantity"].includes(kind);
}

/** The unit of residuals and errors, and its size in arcseconds or metres. */
export function smallUnit(angular: boolean): { name: string; size: number } {
  if (!angular) return { name: term("unit.mm"), size: 0.001 };
  return angleUnit.value === "gons" ? { name: "cc", size: ARCSECONDS_IN_CC } : { name: "″", size: 1 };
}

export function small(value: number | null | undefined, angular: boolean): string {
  if (value === null || value === undefined) return "";
  const { name, size } = smallUnit(angular);
  return `${fixed(value / size, angular ? 2 : 1)}${name === "″" ? "" : "\u00a0"}${name}`;
}

/** An error or a residual of a typed model, in which only angles have a unit. */
export function typedSmall(value: number | null | undefined, angular: boolean): string {
  return angular ? small(value, true) : significant(value, 3);
}

export function smallOf(value: number | null | undefined, kind: Kind = "angle"): string {
  return kind === "quantity" ? typedSmall(value, false) : small(value, isAngular(kind));
}

/** A value of a typed model, down to the second digit of its error. An exact one has ten digits. */
export function toError(value: number, error: number, angular: boolean): string {
  const finest = Math.max(error, 1e-9 * Math.abs(value));
  const decimals = finest > 0 ? 1 - Math.floor(Math.log10(finest)) : 0;
  if (angular) return angle(value, Math.min(4, Math.max(1, decimals)));
  if (decimals <= 10 && Math.abs(value) < 1e15) return fixed(value, Math.max(0, decimals));
  return significant(value, Math.max(1, Math.floor(Math.log10(Math.abs(value) / finest)) + 2));
}

export function millimetres(metres: number | null | undefined): string {
  return metres === null || metres === undefined ? "" : fixed(metres * 1000, 1);
}

export function measured(value: number, angular: boolean): string {
  return angular ? angle(value) : fixed(value, 4);
}

const SYMBOLS: Record<Kind, string> = {
  angle: "∠",
  direction: "",
  azimuth: "α",
  distance: "S",
  "slope-distance": "D",
  zenith: "Z",
  levelling: "h",
  "vector-x": "Δx",
  "vector-y": "Δy",
  "vector-z": "Δz",
  "coordinate-x": "x",
  "coordinate-y": "y",
  "coordinate-z": "z",
  quantity: "",
  "angular-quantity": "",
};

/** An angle is named by its vertex first, so that it is not read as the ∠ABC of school, which is at B. */
export function describe({ kind, name, at, from, to }: ObservationResult): string {
  if (name !== undefined) return name;
  if (kind === "angle") return `∠${at ?? ""}: ${from ?? ""}→${to ?? ""}`;
  const ends = [at, from, to].filter((end) => end !== undefined);
  return `${SYMBOLS[kind]} ${ends.join(kind === "distance" ? "–" : "→")}`.trim();
}
