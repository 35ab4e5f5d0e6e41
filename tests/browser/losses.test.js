import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { adjust, working } from "../package/library.js";
import {
  checkByConditions,
  choose,
  example,
  openTab,
  pageTest,
  repaints,
  setCell,
  shows,
  site,
} from "./page.js";

const BLUNDER = example("blunder");
const linkTo = (text, settings) =>
  `${site.url}#v1=${deflateSync(JSON.stringify({ text, settings })).toString("base64url")}`;
const setting = (page, label) => page.locator(".results .popup").getByLabel(label, { exact: true });
const openMethod = (page) => page.locator(".results summary", { hasText: "Method" }).click();

async function showsResult(page, options) {
  const { objective, observations } = adjust(BLUNDER, options);
  const { residual, robustWeight } = observations[9];
  await shows(page, "#headline", `Φ = ${objective.toPrecision(4)}`);
  await shows(page, "#residuals tr", `${(-residual).toFixed(2)}″${robustWeight?.toFixed(2) ?? ""}`);
}

pageTest("a robust loss takes over the slider and the plot, and survives a reload", async (page) => {
  await choose(page, "Examples", "One blunder");
  await shows(page, "#headline", "r = 16");
  await openMethod(page);
  await page.locator(".popup .pair canvas").first().waitFor();
  await repaints(page, ".popup .pair > :last-child canvas", () =>
    setting(page, "Loss").selectOption("huber"),
  );
  await showsResult(page, { loss: "huber" });
  assert.equal(await page.getByLabel("Value of c").inputValue(), "1.345");
  assert.equal(await page.locator("#n, .middle .cursor").count(), 0);
  await shows(page, "#formula-note", "By the last weights");
  await setting(page, "Its constant, c").fill("3");
  await showsResult(page, { loss: "huber", tuning: 3 });
  await setting(page, "Loss").selectOption("tukey");
  await showsResult(page, { loss: "tukey" });
  await page.keyboard.press("Escape");
  await repaints(page, ".middle .pair > :last-child canvas", () => page.locator("#c").fill("7"));
  await showsResult(page, { loss: "tukey", tuning: 7 });
  await page.reload();
  await showsResult(page, { loss: "tukey", tuning: 7 });
  await setCell(page, "Value of c, from 0.1 to 100", "1000");
  await showsResult(page, { loss: "tukey", tuning: 100 });
  await openTab(page, "Sweep");
  await page.getByRole("button", { name: "Back to Lp" }).click();
  await openTab(page, "Results");
  await showsResult(page, {});
  await page.locator(".middle .cursor").waitFor();
});

pageTest("a robust loss drops the Newton solvers and the search, and they drop it", async (page) => {
  await openMethod(page);
  for (const [label, value, unset] of [
    ["Solver", "newton-analytic", "auto"],
    ["Multi-criteria", "max-m", "unset"],
  ]) {
    await setting(page, label).selectOption(value);
    await setting(page, "Loss").selectOption("danish");
    await shows(page, "#formula-note", "By the last weights");
    assert.equal(await setting(page, label).inputValue(), unset);
    await setting(page, label).selectOption(value);
    await page.locator("#residuals th", { hasText: /^g$/ }).waitFor({ state: "detached" });
    assert.equal(await setting(page, "Loss").inputValue(), "lp");
    assert.equal(await page.locator(".faults").count(), 0);
  }
});

pageTest(
  "a link carries the loss, and an ill-formed one is dropped",
  async (page, visit) => {
    await showsResult(page, { loss: "danish", tuning: 3 });
    await showsResult(await visit(linkTo(BLUNDER, { n: 2, loss: "cauchy", tuning: "3" })), {});
  },
  { url: linkTo(BLUNDER, { n: 1.5, loss: "danish", tuning: 3 }) },
);

pageTest("among blunders, each robust loss beats least squares in the simulation", async (page) => {
  await choose(page, "Lessons", "Robust losses");
  await shows(page, "#headline", "r = 16");
  await openTab(page, "Simulation");
  for (const name of ["n = 1", "n = 1.5", "n = 2.5", "n = 3", "Tukey", "Danish"])
    await page.locator("#panel").getByLabel(name, { exact: true }).click();
  await page.getByLabel("Errors", { exact: true }).selectOption("blunders");
  await setCell(page, "Trials", "100");
  await page.getByRole("button", { name: "Run" }).click();
  const trueError = async (hasText) =>
    Number(await page.locator("#simulation tr", { hasText }).locator("td").nth(1).innerText());
  for (const name of ["Huber", "Tukey", "Danish"])
    assert.ok((await trueError(name)) < (await trueError("n = 2")), name);
});

pageTest("with a loss set, a student's least-squares answers are still the right ones", async (page) => {
  const tables = working(example("quadrilateral"), { method: "conditions" }).flatMap((step) => step.tables);
  await openMethod(page);
  await setting(page, "Loss").selectOption("huber");
  await page.keyboard.press("Escape");
  await openTab(page, "Working");
  await checkByConditions(page);
  for (const [id, head] of Object.entries({ misclosures: "w", correlates: "k", residuals: "v" })) {
    const { columns, rows } = tables.find((table) => table.id === id);
    for (const [index, row] of rows.entries())
      await setCell(page, `${head}${index + 1}`, row[columns.indexOf(head)].text);
  }
  const { points, unitWeight } = adjust(example("quadrilateral"));
  for (const point of points.filter(({ fixed }) => !fixed))
    for (const axis of ["x", "y"]) await setCell(page, `${axis} ${point.name}`, point[axis].toFixed(3));
  await setCell(page, "m₀, ″", unitWeight.error.toFixed(1));
  await shows(page, "#panel", "Everything agrees");
  await shows(page, ".step h3", "to the robust loss");
});
