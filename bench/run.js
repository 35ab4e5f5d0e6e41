// `cargo xtask bench`: prints the tables of docs/performance.md. `--quick` leaves out the largest grid.
// `--against FOLDER` times the library calls of another build's package too, turn and turn about.
// `--only TABLE` prints one table: grids, earth, calls, methods, models or page.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { launch, onPath, serve } from "../tests/browser/site.js";
import { adjust, example, exportAs, generate } from "../tests/package/library.js";
import { frameTimes, timeInBrowser, timeInTurns } from "./browser.js";
import { circle, line } from "./models.js";
import { sliderTimes } from "./slider.js";
import { inZone } from "./zone.js";

const { quick, against, only } = parseArgs({
  options: { quick: { type: "boolean" }, against: { type: "string" }, only: { type: "string" } },
}).values;
const packages = against ? ["pkg", against] : ["pkg"];
const comparison = against ? ["This / other build"] : [];
const compared = ([own, ...others]) => others.map((other) => (own.time / other.time).toFixed(2));
const target = process.env.CARGO_TARGET_DIR ?? "target";
const scratch = join(target, "bench");
const measure = join(target, "release/examples/measure");
mkdirSync(scratch, { recursive: true });
const output = (command, ...args) => Number(execFileSync(command, args, { encoding: "utf8" }));
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const heading = (...cells) => console.log(`\n| ${cells.join(" | ")} |\n${"|---".repeat(cells.length)}|`);
const ms = (value) => `${Number(value.toPrecision(3))} ms`;

function pythonWithScipy() {
  const own = join(scratch, "python", "bin", "python");
  const found = ["python3", own].find((python) => spawnSync(python, ["-c", "import scipy"]).status === 0);
  if (found) return found;
  execFileSync("python3", ["-m", "venv", join(scratch, "python")]);
  execFileSync(own, ["-m", "pip", "install", "--quiet", "scipy"]);
  return own;
}

function gamaTime(text) {
  const [gama, file] = [onPath("gama-local"), join(scratch, "network.gkf")];
  if (!gama) return "not on PATH";
  writeFileSync(file, exportAs(text, "gama").content);
  const start = performance.now();
  const { status } = spawnSync(gama, [file, "--algorithm", "envelope", "--text", join(scratch, "gama.txt")], {
    timeout: 120_000,
  });
  return status === 0 ? ms(performance.now() - start) : "did not finish";
}

/** Ticks so far in which the cores worked, and in which a virtual machine's host kept them waiting. */
function ticks() {
  const line = existsSync("/proc/stat") ? readFileSync("/proc/stat", "utf8") : "";
  const [, user = 0, nice = 0, system = 0, , , , , stolen = 0] = line.split(/\s+/, 9).map(Number);
  return { worked: user + nice + system, stolen };
}

async function grids() {
  heading(
    "Points",
    "Wasm",
    "Wasm memory",
    "Native",
    "Wasm / native",
    "SciPy LU",
    "Wasm / SciPy LU",
    "gama-local",
    ...comparison,
  );
  for (const size of quick ? [32, 50, 100] : [32, 50, 100, 317]) {
    const [text, repeats] = [generate({ family: "grid", size }), size > 100 ? 1 : 15];
    const [file, matrix] = [join(scratch, "network.txt"), join(scratch, "matrix.bin")];
    writeFileSync(file, text);
    const builds = await timeInBrowser(browser, site, packages, repeats, "adjust", text);
    const [wasm] = builds;
    const native = 1000 * output(measure, file, repeats, matrix);
    const scipy = 1000 * output(python, "bench/baseline.py", matrix, repeats);
    row(
      size ** 2,
      ms(wasm.time),
      `${Math.round(wasm.memory / 1e6)} MB`,
      ms(native),
      (wasm.time / native).toFixed(2),
      ms(scipy),
      (wasm.time / scipy).toFixed(1),
      size > 100 ? "not run" : gamaTime(text),
      ...compared(builds),
    );
  }
}

async function earth() {
  const grid = generate({ family: "grid", size: 100 });
  const texts = {
    Flat: grid,
    "In a zone, geodesics": inZone(grid),
    "In a zone, with heights": inZone(grid, 200),
  };
  const turns = Object.values(texts).map((text) => ({ folder: "pkg", name: "adjust", args: [text] }));
  const times = await timeInTurns(browser, site, 7, turns);
  heading("Grid of 10,000 points", "Wasm", "Times the flat one", "μ");
  for (const [index, [name, text]] of Object.entries(texts).entries()) {
    const { time } = times[index];
    row(name, ms(time), (time / times[0].time).toFixed(2), adjust(text).mu.toFixed(3));
  }
}

async function calls() {
  heading("In the browser", "Time", ...comparison);
  const railway = join(process.env.KORRELAT_GAMA_NETWORKS ?? "../shared/gama-networks", "railway-survey.gkf");
  const stops = Array.from({ length: 41 }, (_, stop) => (stop < 21 ? 40 - stop : 20 + stop) / 20);
  const jobs = [
    ...(existsSync(railway)
      ? [["Railway survey, 833 points without starting coordinates", "adjust", readFileSync(railway, "utf8")]]
      : []),
    [
      "Conditions found and solved: grid of 100 points",
      "adjust",
      generate({ family: "grid", size: 10 }),
      { method: "conditions" },
    ],
    [
      "Conditions found and solved: ring of 100 points",
      "adjust",
      generate({ family: "ring", size: 50, control: 2 }),
      { method: "conditions" },
    ],
    ["Grid of 49 points: views at all 41 stops", "views", generate({ family: "grid", size: 7 }), stops, {}],
    ["Quadrilateral: sweep of 21 steps", "sweep", example("quadrilateral")],
    ["Quadrilateral: multi-criteria search", "adjust", example("quadrilateral"), { multiCriteria: "max-m" }],
    ["Quadrilateral: 10,000 least-squares trials", "simulate", example("quadrilateral"), { trials: 10_000 }],
  ];
  for (const [name, ...call] of jobs) {
    const builds = await timeInBrowser(browser, site, packages, 15, ...call);
    row(name, ms(builds[0].time), ...compared(builds));
  }
}

async function methods() {
  // Both sides of a ratio get as many calls, for the first ones run before the browser has optimised their code.
  const [repeats, samples] = [3, 5];
  const grid = generate({ family: "grid", size: 32 });
  const stored = (name) => readFileSync(`bench/networks/${name}.txt`, "utf8");
  const leastSquares = { folder: "pkg", name: "adjust", args: [grid], samples };
  const jobs = [
    ["Grid of 1,024 points, n = 1.5", grid, { n: 1.5 }],
    ["Grid of 1,024 points, n = 1", grid, { n: 1 }, besideHighs],
    [
      "Multi-criteria search, 186 observations",
      stored("multi-criteria-186-observations"),
      { multiCriteria: "max-m" },
    ],
    [
      "Trilateration, 300 points without starting coordinates",
      stored("trilateration-300-points-without-coordinates"),
      {},
    ],
    [
      "Conditions at n = 1, 1,023 observations",
      stored("conditions-1023-observations"),
      { method: "conditions", n: 1 },
    ],
  ];
  const ofHighs = ["HiGHS", "Wasm / HiGHS", "Φ", "Φ of HiGHS"];
  heading("Method", "Wasm", "Least squares, 1,024 points", "Wasm / least squares", ...ofHighs, ...comparison);
  for (const [name, text, options, beside] of jobs) {
    const turns = packages.map((folder) => ({ folder, name: "adjust", args: [text, options], samples }));
    const [unit, ...builds] = await timeInTurns(browser, site, repeats, [leastSquares, ...turns]);
    const [{ time }] = builds;
    const baseline = beside?.(text, time, repeats) ?? ofHighs.map(() => "");
    row(name, ms(time), ms(unit.time), (time / unit.time).toFixed(1), ...baseline, ...compared(builds));
  }
}

/** HiGHS solves one linearisation, at the least-squares solution; `time` is that of the whole adjustment. */
function besideHighs(text, time, repeats) {
  const [file, matrix] = [join(scratch, "network.txt"), join(scratch, "equations.bin")];
  writeFileSync(file, text);
  execFileSync(measure, ["--equations", file, matrix]);
  const { seconds, objective, formulation } = JSON.parse(
    execFileSync(python, ["bench/highs.py", matrix, repeats], { encoding: "utf8" }),
  );
  const objectives = [adjust(text, { n: 1 }).objective, objective].map((value) => value.toFixed(4));
  return [`${ms(1000 * seconds)} (${formulation})`, (time / (1000 * seconds)).toFixed(2), ...objectives];
}

async function models() {
  const counts = [10_000, 100_000];
  heading("Model", ...counts.flatMap((count) => [`${count} rows`, "Memory"]), "Ratio of times");
  for (const [name, text, n] of [
    ["Line", line, 2],
    ["Line, n = 1", line, 1],
    ["Circle, errors in x and y", circle, 2],
    ["Circle, n = 1.5", circle, 1.5],
  ]) {
    const calls = counts.map((count) => ({ folder: "pkg", name: "adjust", args: [text(count), { n }] }));
    const [short, long] = await timeInTurns(browser, site, 3, calls);
    const cells = [short, long].flatMap(({ time, memory }) => [ms(time), `${Math.round(memory / 1e6)} MB`]);
    row(name, ...cells, (long.time / short.time).toFixed(1));
  }
}

async function page() {
  const before = ticks();
  heading("On the page", "Median", "95th percentile", "Longest");
  for (const [name, times] of [...(await sliderTimes(browser, site)), ...(await frameTimes(browser, site))]) {
    const sorted = times.toSorted((a, b) => a - b);
    row(name, ...[0.5, 0.95, 1].map((part) => ms(sorted[Math.ceil(part * sorted.length) - 1])));
  }
  const [worked, stolen] = ["worked", "stolen"].map((name) => ticks()[name] - before[name]);
  if (stolen > 0)
    console.log(
      `\nThe host withheld ${Math.round((100 * stolen) / (worked + stolen))} % of the processor time that the page asked for.`,
    );
}

const tables = { grids, earth, calls, methods, models, page };
if (only !== undefined && !Object.hasOwn(tables, only)) {
  console.error(`--only takes one of: ${Object.keys(tables).join(", ")}`);
  process.exit(2);
}
const [site, browser, python] = [await serve(), await launch(), pythonWithScipy()];
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Chromium ${browser.version()}`,
);

for (const print of only ? [tables[only]] : Object.values(tables)) await print();
await browser.close();
site.close();
