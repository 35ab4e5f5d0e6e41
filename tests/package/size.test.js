import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

const gzipped = (files) =>
  files.reduce((sum, file) => sum + gzipSync(readFileSync(`dist/${file}`), { level: 9 }).length, 0);

// That the page starts without the module for files is tested in the browser.
test("the first load is at most 2 MB gzipped", (context) => {
  const assets = readdirSync("dist/assets").map((name) => `assets/${name}`);
  const later = assets.filter((name) => name.includes("korrelat_files_bg"));
  const bytes = gzipped([
    "index.html",
    "service-worker.js",
    ...assets.filter((name) => !later.includes(name)),
  ]);
  context.diagnostic(`${bytes} bytes, and ${gzipped(later)} later`);
  assert.ok(bytes <= 2_000_000, `${bytes} bytes`);
});

test("the package holds no path of the machine that built it", () => {
  // A folder as short as `/src` is part of any path.
  const folders = [process.cwd(), homedir()].filter((folder) => folder.length > 4);
  const places = [...folders.map((folder) => `${folder}/`), ".cargo", "registry/src", "rustlib"];
  for (const file of readdirSync("pkg")) {
    const content = readFileSync(`pkg/${file}`);
    assert.deepEqual(
      places.filter((place) => content.includes(place)),
      [],
      file,
    );
  }
});
