// A student's own set of conditions, which the working then follows and the marking checks.

import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { current, settings } from "../state/document.ts";
import { t } from "../strings/index.ts";

function keep(typed: string): void {
  const lines = typed
    .split(/[\n;]/)
    .map((line) => line.trim())
    .filter(Boolean);
  const exerciseConditions = lines.length > 0 ? lines : undefined;
  current.value = { ...current.value, settings: { ...settings.value, exerciseConditions }, own: true };
}

export function OwnConditions(): VNode {
  const lines = settings.value.exerciseConditions;
  const field = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => {
    if (field.current) field.current.value = lines?.join("\n") ?? "";
  }, [lines]);
  return (
    <details class="own-conditions" open={lines !== undefined || undefined}>
      <summary>{t("ownConditions")}</summary>
      <p class="hint">{t("ownConditionsHint")}</p>
      <textarea
        aria-label={t("ownConditions")}
        rows={4}
        spellcheck={false}
        autocapitalize="off"
        placeholder="v1 + v2 + v7 + v8 + w = 0"
        data-typing="true"
        ref={field}
        onChange={({ currentTarget }) => keep(currentTarget.value)}
      />
      <button onClick={() => keep(field.current?.value ?? "")}>{t("useConditions")}</button>
    </details>
  );
}
