// The solution that a student hands in: forms, traces, own conditions, Word, and printing.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import {
  checkByConditions,
  choose,
  downloaded,
  example,
  openTab,
  pageTest,
  paste,
  repaints,
  setCell,
  shows,
  site,
  textOf,
} from "./page.js";

const TRAVERSE = readFileSync("tests/core/networks/compass-closed.txt", "utf8");
const cellsOf = (page, step, label) =>
  page.locator(`[data-step=${step}] tr`, { hasText: label }).first().locator("td").allInnerTexts();

pageTest("the headline is the error of unit weight, and the first screen has no forms", async (page) => {
  await shows(page, "#headline", "m0 = 17.73″");
  assert.equal(await page.getByRole("tab", { name: "Forms" }).count(), 0);
  await openTab(page, "Quality");
  await shows(page, "#mu", "μ = 3.545");
});

pageTest("formulas are set in the bundled font, which draws a root sign", async (page) => {
  await openTab(page, "Working");
  const root = page.locator("[data-step=accuracy] msqrt").first();
  await root.scrollIntoViewIfNeeded();
  const { loaded, sign } = await root.evaluate((own) => ({
    loaded: [...document.fonts].map(({ family, status }) => `${family.replaceAll('"', "")} ${status}`),
    sign: own.firstElementChild.getBoundingClientRect().left - own.getBoundingClientRect().left,
  }));
  assert.deepEqual(loaded, ["Korrelat Math loaded"]);
  assert.ok(sign > 8, `${sign} px`);
});

pageTest("a pasted traverse gets its sheet, a class, the compass rule and a Word file", async (page) => {
  await paste(page, TRAVERSE);
  await page.getByRole("tab", { name: "Forms" }).click();
  await shows(page, "[data-step=traverse]", "224°43′07″");
  await page.getByRole("combobox", { name: "Tolerances" }).selectOption("theodolite");
  await shows(page, "[data-step=traverse-checks] tr", "±147″within");
  await setCell(page, "Angles, ″·√n", "20");
  await shows(page, "[data-step=traverse-checks] tr", "±49″");
  assert.notEqual((await cellsOf(page, "traverse-checks", "Angular")).at(-1), "within");

  await page.getByLabel("Take the results from this sheet").check();
  const file = await downloaded(page, () => page.getByRole("button", { name: "Save for Word" }).click());
  assert.ok(file.subarray(0, 2).equals(Buffer.from("PK")) && file.includes("word/document.xml"));
  await openTab(page, "Results");
  await shows(page, "#points", "1074.6381144.749");
  await shows(page, ".dock", "compass rule");
  await page.locator("#n").fill("1.5");
  await page.locator("#formula-note").waitFor();
  assert.match(await textOf(page), /class theodolite\n(.*\n)*tolerance angle 20"/);
});

pageTest("levelling is weighed by the student's c", async (page) => {
  await paste(page, example("levelling"));
  await page.getByRole("tab", { name: "Forms" }).click();
  await shows(page, "#headline", "5.2 mm");
  await setCell(page, "c", "10");
  await shows(page, "[data-step=levelling] tr", "Rp1 – A2.104.76");
  await shows(page, "#headline", "16.6 mm");
  await shows(page, "[data-step=heights] tr", "Error of one kilometre, mm5.24");
});

pageTest("a figure shows how it was computed, by pointer and by keys", async (page) => {
  await openTab(page, "Working");
  await page.locator("#panel").getByRole("combobox", { name: "Method" }).selectOption("conditions");
  const figures = page.locator("[data-step=condition-equations] .traced");
  await repaints(page, "#drawing", () => figures.last().hover());
  await shows(page, "#trace", "cot");
  await page.mouse.move(0, 0);
  await page.locator("#trace").waitFor({ state: "hidden" });

  assert.equal(await page.locator("[data-step=condition-equations] .traced[tabindex='0']").count(), 1);
  await figures.first().focus();
  await page.keyboard.press("ArrowRight");
  await shows(page, "#trace", "1;2");
  await page.keyboard.press("Escape");
  await page.locator("#trace").waitFor({ state: "hidden" });
});

pageTest("the numbers of the working do not give the answers away", async (page) => {
  await openTab(page, "Working");
  await page.getByText("More steps").click();
  await page.getByLabel("Gauss's scheme").check();
  await page.locator("[data-step=gauss-scheme] table").first().waitFor();
  await checkByConditions(page);
  await page.getByLabel("w1", { exact: true }).waitFor();
  const asked = "[data-step=conditions], [data-step=correlates], [data-step=residuals]";
  assert.equal(
    await page.locator(`:is(${asked}) :is(.worked, .traced), [data-step=gauss-scheme]`).count(),
    0,
  );
});

pageTest("a student's own conditions are checked and then followed", async (page) => {
  await paste(page, example("levelling"));
  await shows(page, "#headline", "r = 5");
  await openTab(page, "Working");
  await checkByConditions(page);
  await page.getByText("My own conditions").click();
  const enter = async (last) => {
    await page
      .getByRole("textbox", { name: "My own conditions" })
      .fill(`1 + 7 - 4\n2 + 8 - 9\n7 + 5 - 9\n8 + 6 - 3\n${last}`);
    await page.getByRole("button", { name: "Use these" }).click();
  };
  await enter("v4 + v5 - v6");
  await shows(page, "#panel", "Condition 5 does not hold");
  await enter("v4 + v5 + v6");
  await page.getByText("Condition 5 does not hold").waitFor({ state: "detached" });
  // −1.153 + 5.027 + 3.707, less 128.904 − 121.316.
  await setCell(page, "w5", "-7 mm");
  await shows(page, "[data-step=conditions] .verdict", "✓");
});

pageTest(
  "a link with the choices of a form opens whole",
  async (page) => {
    await shows(page, "#headline", "16.6 mm");
    await openTab(page, "Working");
    for (const step of ["gauss-scheme", "allowed-corrections", "numerical-f"])
      await page.locator(`[data-step=${step}]`).waitFor();
    assert.match(
      await page.getByRole("textbox", { name: "My own conditions" }).inputValue(),
      /^v1 \+ v7 - v4\n/,
    );
  },
  { url: site.url + readFileSync("tests/stored/link-version-1-forms.txt", "utf8").trim() },
);

pageTest("printing gives the report, and leaves the page as it was", async (page) => {
  const visible = () => page.evaluate(() => document.body.innerText);
  const padding = () => page.locator("#panel").evaluate((own) => getComputedStyle(own).padding);
  const styled = await padding();
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
  assert.match(await visible(), /Normal equations/);
  assert.doesNotMatch(await visible(), /Examples/);
  await page.evaluate(() => dispatchEvent(new Event("afterprint")));
  assert.match(await visible(), /Examples/);
  assert.equal(await page.locator("#printed").count(), 0);
  assert.equal(await padding(), styled);
});

pageTest("an untitled report is not named as the page is", async (page) => {
  await paste(page, TRAVERSE);
  await shows(page, "#headline", "r = 3");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    choose(page, "Save", "Report to print"),
  ]);
  assert.equal(download.suggestedFilename(), "network.html");
});

pageTest(
  "the page works without the module for files, and fetches it when it can",
  async (page) => {
    await shows(page, "#headline", "r = 4");
    await choose(page, "Save", "Solution for Word");
    await shows(page, ".notice.fault", "Word and Excel");
    await page.evaluate(() => (window.isBack = true));
    assert.ok(
      (await downloaded(page, () => choose(page, "Save", "Tables for Excel"))).includes("xl/workbook.xml"),
    );
  },
  {
    before: `const own = fetch;
      window.fetch = (address) => !window.isBack && /files_bg/.test(address) ? Promise.reject(new TypeError()) : own(address);`,
  },
);
