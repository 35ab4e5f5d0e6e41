// What a table of bare numbers could be: a series, a fit or a transformation.

import type { ModelOffer } from "korrelat";
import type { VNode } from "preact";
import { open } from "../../state/document.ts";
import { t, term } from "../../strings/index.ts";

interface Props {
  offers: ModelOffer[];
  /** A network is the less likely reading. */
  isLikely: boolean;
  onTaken: () => void;
}

export function ModelOffers({ offers, isLikely, onTaken }: Props): VNode {
  const label = t(isLikely ? "question.model" : "orAsModel");
  const take = (text: string): void => {
    open({ text, settings: { n: 2 } }, true);
    onTaken();
  };
  return (
    <>
      <p class={isLikely ? "question" : "hint"}>{label}</p>
      <div class="row" role="group" aria-label={label}>
        {offers.map(({ template, text }, index) => (
          <button key={template} autofocus={isLikely && index === 0} onClick={() => take(text)}>
            {term(`template.${template}`)}
          </button>
        ))}
      </div>
    </>
  );
}
