// The two extra outputs of the build: a service worker, and the whole page in one file.

import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Plugin } from "vite";

/** The page fetches and compiles the modules once, for all its workers. The package's own copies would be bundled again. */
export function withoutOwnModules(): Plugin {
  return {
    name: "without-own-modules",
    enforce: "pre",
    load: (id) => (id.endsWith("korrelat_files_embedded.js") ? "export default undefined;" : null),
    transform: (code, id) =>
      id.endsWith("korrelat.js")
        ? code.replace(/new URL\('korrelat_bg\.wasm', import\.meta\.url\)/, "undefined")
        : null,
  };
}

/** The page lists its files, so that the service worker can store a build whole before it shows it. */
export function offline(): Plugin {
  return {
    name: "offline",
    transformIndexHtml: (_, { bundle = {} }) => [
      {
        tag: "meta",
        attrs: { name: "korrelat-files", content: Object.keys(bundle).sort().join(" ") },
        injectTo: "head",
      },
    ],
    writeBundle({ dir = "" }) {
      copyFileSync(new URL("service-worker.js", import.meta.url), join(dir, "service-worker.js"));
    },
  };
}

export function singleFile(): Plugin {
  return {
    name: "single-file",
    writeBundle({ dir = "" }, bundle) {
      const read = (extension: string, stem = ""): Buffer => {
        const matches = (name: string): boolean => name.endsWith(extension) && name.includes(stem);
        const [only, ...others] = Object.keys(bundle).filter(matches);
        if (!only || others.length > 0) throw new Error(`expected one ${extension} file in the bundle`);
        return readFileSync(join(dir, only));
      };
      const script = read(".js")
        .toString()
        .replaceAll("</script", "<\\/script")
        .replaceAll("<!--", "\\x3C!--");
      const embedded = (id: string, stem: string): string =>
        `<script id="${id}" type="application/gzip">${gzipSync(read(".wasm", stem), { level: 9 }).toString("base64")}</script>`;
      const modules = embedded("module", "korrelat_bg") + embedded("files-module", "korrelat_files_bg");
      const page = read(".html")
        .toString()
        .replace(/<meta name="korrelat-files"[^>]*>/, "")
        .replace(/<script type="module"[^>]*><\/script>/, "")
        .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${read(".css").toString()}</style>`)
        .replace("</body>", () => `${modules}<script type="module">${script}</script></body>`);
      writeFileSync(join(dir, "korrelat.html"), page);
    },
  };
}
