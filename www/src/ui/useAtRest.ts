import { useEffect, useReducer, useRef } from "preact/hooks";
import { isSliding, REST_MS } from "../state/sliding.ts";

/** The value as it was when the n slider last rested, for what is too heavy to come and go during a drag. */
export function useAtRest<Value>(value: Value): Value {
  const kept = useRef(value);
  const [, lookAgain] = useReducer((count: number) => count + 1, 0);
  if (!isSliding()) kept.current = value;
  useEffect(() => {
    if (kept.current === value) return;
    const timer = setTimeout(lookAgain, REST_MS);
    return () => clearTimeout(timer);
  });
  return kept.current;
}
