import type { VNode } from "preact";

/** `markup` is MathML that the library built. Of the user's text it holds only the letters and digits of names. */
export function Formula({ markup }: { markup: string }): VNode {
  return <div class="formula" tabIndex={0} dangerouslySetInnerHTML={{ __html: markup }} />;
}
