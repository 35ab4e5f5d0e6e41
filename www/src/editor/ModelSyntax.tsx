// A folded reminder of how a typed model is written.

import type { VNode } from "preact";
import { t } from "../strings/index.ts";

const TOPICS = ["measurements", "functions", "data", "equations", "series", "formulas"] as const;

export function ModelSyntax(): VNode {
  return (
    <details class="syntax">
      <summary>{t("syntax")}</summary>
      <dl tabIndex={0}>
        {TOPICS.map((topic) => (
          <div key={topic}>
            <dt>{t(`syntax.${topic}.sample`)}</dt>
            <dd>{t(`syntax.${topic}`)}</dd>
          </div>
        ))}
      </dl>
    </details>
  );
}
