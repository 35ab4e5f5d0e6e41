// The library's functions that run in a worker, and the messages that carry them.

import type * as library from "korrelat";
import type { Message, Options } from "korrelat";
import type { Packed } from "./packed.ts";

export type JobName =
  | "view"
  | "adjust"
  | "ellipsoidIntersection"
  | "working"
  | "forms"
  | "recurrentSteps"
  | "conditioning"
  | "sweep"
  | "simulate"
  | "variants"
  | "handouts"
  | "checkSolution"
  | "markClass"
  | "gradebookFile"
  | "exportAs"
  | "growth"
  | "generate"
  | "paste";

export type Arguments<Name extends JobName> = Parameters<(typeof library)[Name]>;
export type Outcome<Name extends JobName> = ReturnType<(typeof library)[Name]>;

/** The job that delivers its answer in parts: the view at each stop of the slider. */
export type StreamArguments = [source: string, stops: number[], options: Options];
export type Stop = [n: number, view: Packed];

export type Request =
  | { module: WebAssembly.Module }
  | { filesModule: WebAssembly.Module }
  | { name: JobName | "views"; args: unknown[] };
export type Reply =
  { progress: number } | { part: Stop } | { value: unknown } | { errors: Message[] } | { crashed: true };

/** The faults of an error that the library threw; undefined for any other. */
export function faultsOf(error: unknown): Message[] | undefined {
  return error instanceof Error && "errors" in error ? (error.errors as Message[]) : undefined;
}
