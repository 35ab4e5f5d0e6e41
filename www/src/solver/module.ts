// The modules are compiled once. The page draws and edits with the main one, and hands both to every worker.

import init from "korrelat";
import { provideFilesModule } from "../../../pkg/files.js";
import mainAddress from "../../../pkg/korrelat_bg.wasm?url";
import filesAddress from "../../../pkg/korrelat_files_bg.wasm?url";

export const isSingleFile = document.getElementById("module") !== null;
let main: WebAssembly.Module | undefined;
let files: WebAssembly.Module | undefined;
let filesLoading: Promise<boolean> | undefined;

function unpack(base64: string): Response {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

async function compile(id: string, address: string): Promise<WebAssembly.Module> {
  const embedded = document.getElementById(id);
  const response = embedded ? unpack(embedded.textContent) : await fetch(address);
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

export async function loadModule(): Promise<void> {
  main = await compile("module", mainAddress);
  await init({ module_or_path: main });
}

/** The module for Word and Excel files. False if it cannot be had now; the next call tries again. */
export function loadFilesModule(): Promise<boolean> {
  filesLoading ??= compile("files-module", filesAddress).then(
    (module) => {
      provideFilesModule((files = module));
      return true;
    },
    () => {
      filesLoading = undefined;
      return false;
    },
  );
  return filesLoading;
}

export function compiledModule(): WebAssembly.Module {
  if (!main) throw new Error("the module is used before it is loaded");
  return main;
}

export function compiledFilesModule(): WebAssembly.Module | undefined {
  return files;
}
