// The three ways to install, each outside the checkout.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

const elsewhere = mkdtempSync(join(tmpdir(), "korrelat-"));
after(() => rmSync(elsewhere, { recursive: true }));
const target = resolve(process.env.CARGO_TARGET_DIR ?? "target");
const network = readFileSync("www/examples/quadrilateral.txt", "utf8");
const run = (command, args, options) =>
  execFileSync(command, args, { cwd: elsewhere, encoding: "utf8", stdio: "pipe", ...options });

test("the packed npm package runs adjust, with types", () => {
  const [{ filename }] = JSON.parse(run("npm", ["pack", "--json", resolve("pkg")]));
  writeFileSync(join(elsewhere, "package.json"), '{ "type": "module" }');
  run("npm", ["install", "--offline", `./${filename}`]);
  const program = `
    import { readFileSync } from "node:fs";
    import { adjust, initSync, type Adjustment } from "korrelat";
    initSync({ module: readFileSync(new URL(import.meta.resolve("korrelat/korrelat_bg.wasm"))) });
    const result: Adjustment = adjust(${JSON.stringify(network)}, { n: 1.5, method: "conditions" });
    console.log(result.points[2]?.x?.toFixed(4));
    // @ts-expect-error The types know the methods.
    export const wrong = () => adjust("", { method: "guess" });`;
  writeFileSync(join(elsewhere, "use.ts"), program);
  const flags = [
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "esnext",
    "--types",
    "node",
    "--typeRoots",
    resolve("node_modules/@types"),
  ];
  run("node", [resolve("node_modules/typescript/bin/tsc"), ...flags, "use.ts"]);
  assert.equal(run("node", ["use.js"]).trim(), "1249.8708");
});

/** Unoptimised, with the libraries already built for the tests: this checks the sources, not the compiler. */
function assertInstalls(name, source) {
  const reuse = ["--debug", "--config", "profile.dev.package.korrelat.opt-level=0", "--target-dir", target];
  run("cargo", ["install", "--locked", "--root", name, ...source, ...reuse]);
  assert.match(
    run(join(elsewhere, name, "bin", "korrelat"), ["adjust", "-", "--n", "1.5"], { input: network }),
    /1249\.8708/,
  );
}

test("cargo install from a git URL runs the command line", () => {
  // A repository of the working tree, so that what is tested is not the last commit.
  const repository = join(elsewhere, "repository");
  for (const file of run("git", ["ls-files", "--cached", "--others", "--exclude-standard"], { cwd: "." })
    .trim()
    .split("\n"))
    cpSync(file, join(repository, file));
  const commit = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.org",
    "commit",
    "--quiet",
    "--message",
    "test",
  ];
  for (const args of [["init", "--quiet"], ["add", "."], commit]) run("git", args, { cwd: repository });
  assertInstalls("from-git", ["--git", pathToFileURL(repository).href, "korrelat"]);
});

// Cargo's own list of what the last build read says as much as a second build would, and a minute sooner.
test("the packaged crate has every file that the command line is built from", () => {
  const flags = ["--list", "--locked", "--allow-dirty", "--package", "korrelat"];
  const packaged = run("cargo", ["package", ...flags], { cwd: "." }).split(/\r?\n/);
  const [, ...sources] = readFileSync(join(target, "debug/korrelat.d"), "utf8")
    .trim()
    .split(/(?<!\\) /)
    .map((path) => path.replaceAll("\\ ", " "));
  const root = resolve(
    sources.find((path) => path.endsWith("main.rs")),
    "../..",
  );
  const read = sources.map((path) => relative(root, path));
  assert.ok(read.includes(join("locales", "messages.json")));
  assert.deepEqual(
    read.filter((path) => !packaged.includes(path)),
    [],
  );
});
