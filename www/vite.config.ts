import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { offline, singleFile, withoutOwnModules } from "./build/plugins.ts";

export default defineConfig({
  // Relative addresses, so that the site works under any path.
  base: "./",
  resolve: { alias: { korrelat: fileURLToPath(new URL("../pkg/korrelat.js", import.meta.url)) } },
  build: { outDir: "../dist", emptyOutDir: true, modulePreload: false, assetsInlineLimit: 0 },
  plugins: [withoutOwnModules(), offline(), singleFile()],
  worker: { plugins: () => [withoutOwnModules()] },
});
