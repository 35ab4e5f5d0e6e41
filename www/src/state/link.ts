// A link that carries the work in its fragment, which browsers never send: `#v1=` and deflated JSON in base64url.

import { checkSize } from "korrelat";
import { VERSION, workFrom, type Work } from "./settings.ts";

export const LINK = /^#v(\d+)=(.*)$/;

export function pageAddress(): string {
  return location.href.replace(/#.*/, "");
}

export async function linkTo(work: Work, address = pageAddress()): Promise<string> {
  const json = JSON.stringify({ text: work.text, settings: work.settings });
  const packed = await new Response(
    new Blob([json]).stream().pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `${address}#v${VERSION}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Undefined for a later version. Throws if the link is damaged or unpacks past the size limit. */
export async function workInLink(version: string, payload: string): Promise<Work | undefined> {
  if (Number(version) !== VERSION) return undefined;
  const bytes = Uint8Array.from(atob(payload.replaceAll("-", "+").replaceAll("_", "/")), (letter) =>
    letter.charCodeAt(0),
  );
  let size = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      checkSize((size += chunk.length));
      output.enqueue(chunk);
    },
  });
  const stored: unknown = await new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(counter),
  ).json();
  return workFrom({ ...(stored as object), version: VERSION });
}
