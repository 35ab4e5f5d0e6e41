// The way from the main module to the one that reads and writes files, which is started when first needed.

import { initSync, work } from "./korrelat_files.js";
import embedded from "./korrelat_files_embedded.js";

let compiled;
let isStarted = false;

/** For a page that fetches the module itself, and leaves the embedded copy out of its bundle. */
export function provideFilesModule(module) {
  compiled = module;
}

function decoded(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** Undefined while there is no module. */
export function relay(job, input) {
  if (!isStarted) {
    if (!compiled && !embedded) return undefined;
    initSync({ module: compiled ?? decoded(embedded) });
    isStarted = true;
  }
  return work(job, input);
}
