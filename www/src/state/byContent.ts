import { computed, type ReadonlySignal } from "@preact/signals";

/** A computed value whose readers are woken only when its JSON changes. */
export function byContent<Value>(compute: () => Value): ReadonlySignal<Value> {
  const json = computed(() => JSON.stringify(compute()));
  return computed(() => JSON.parse(json.value) as Value);
}
