import type { Message } from "korrelat";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { isSliding, REST_MS } from "../state/sliding.ts";
import { hasLongTables } from "../state/solution.ts";
import type { Arguments, JobName, Outcome } from "./jobs.ts";
import { Lane } from "./lane.ts";

export interface Job<Value> {
  /** The last good value; it stays when a later run fails. */
  value?: Value;
  errors: Message[];
  lane: Lane;
}

/** A worker that lives as long as the component. */
export function useLane(): Lane {
  const lane = useMemo(() => new Lane(), []);
  useEffect(() => () => lane.close(), [lane]);
  return lane;
}

/** A job that runs when it is told to. */
export function useRunner<Name extends JobName>(
  name: Name,
): [Job<Outcome<Name>>, (...args: Arguments<Name>) => void] {
  const lane = useLane();
  const [state, setState] = useState<Omit<Job<Outcome<Name>>, "lane">>({ errors: [] });
  const run = (...args: Arguments<Name>): void =>
    void lane.run(name, ...args).then((answer) => {
      if (answer) setState((last) => ({ value: answer.value ?? last.value, errors: answer.errors ?? [] }));
    });
  return [{ ...state, lane }, run];
}

/** Runs a job whenever its arguments change; without arguments it waits. A long one lets the slider rest first. */
export function useJob<Name extends JobName>(
  name: Name,
  args: Arguments<Name> | undefined,
): Job<Outcome<Name>> {
  const [job, run] = useRunner(name);
  // The first argument may be megabytes of text, which is compared as it is.
  const [first, ...rest] = args ?? [];
  const lastFirst = useRef<unknown>(undefined);
  useEffect(() => {
    const waits = isSliding() && first === lastFirst.current && hasLongTables.peek();
    lastFirst.current = first;
    if (args && !waits) run(...args);
    const timer = args && waits ? setTimeout(() => run(...args), REST_MS) : undefined;
    return () => clearTimeout(timer);
  }, [typeof first === "string" ? first : JSON.stringify(first), JSON.stringify(rest)]);
  return job;
}
