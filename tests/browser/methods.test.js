import assert from "node:assert/strict";
import {
  checkByConditions,
  choose,
  drag,
  example,
  openTab,
  pageTest,
  paste,
  placeOf,
  repaints,
  setCell,
  shows,
  textOf,
} from "./page.js";

pageTest("a condition shows its formula and lights its figure", async (page) => {
  await openTab(page, "Conditions");
  await shows(page, "#conditions tr", /Figure A C D\s*⚠ −40.00″\s*25.00″/);
  await page.mouse.move(0, 0);
  await repaints(page, "#drawing", async () => {
    await page.locator("#conditions tbody tr").nth(3).click();
    await page.mouse.move(0, 0);
  });
  await shows(page, "#panel math mfrac", "sin");
});

pageTest("a network that cannot be solved is marked, and still shows its misclosures", async (page) => {
  await repaints(page, "#drawing", () =>
    paste(page, `${example("quadrilateral")}[points]\nP7\n[distances]\nC P7 300 5mm`),
  );
  await shows(page, ".faults", "P7 can turn about C: it has one distance");
  await shows(page, ".faults table", "−81.49″");
});

pageTest("the working checks a student's own answers", async (page) => {
  await openTab(page, "Working");
  await shows(page, '[data-step="normal"]', "AᵀPl");
  await checkByConditions(page);
  await setCell(page, "w1", "-23");
  await setCell(page, "w2", "-10");
  await setCell(page, "v1", "55");
  await shows(
    page,
    '[data-step="conditions"]',
    "The first slip is at w2: the size is right, but the sign is not.",
  );
  assert.doesNotMatch(await page.locator("#panel").innerText(), /81\.49|8\.67/);
});

pageTest("the lab refuses a dependent choice and shows the drift of a bad one", async (page) => {
  await openTab(page, "Conditioning");
  const toggle = async (...numbers) => {
    for (const number of numbers)
      await page.locator("#offered").getByLabel(String(number), { exact: true }).click();
  };
  await toggle(8, 4);
  await shows(page, "#drift", "Condition 4 follows from 1, 2, 3");
  await toggle(3, 4, 10, 11);
  await page.getByLabel("Decimals kept").selectOption("2");
  await shows(page, "#drift", /0\.[56]\d ″/);
  await shows(page, "#laws", "Rows of B*");
  await page.getByRole("button", { name: "Open this network" }).click();
  await shows(page, "#headline", "r = 14");
});

pageTest("the stepper adds observations one at a time", async (page) => {
  await openTab(page, "Recurrent");
  await shows(page, "#recurrent tr:last-child", "139.2");
  await repaints(page, "#drawing", () => page.getByLabel("Previous step").click());
  assert.equal(await page.locator("#recurrent tbody tr").count(), 7);
});

pageTest("the solvers, the search, the sweep and the blunder slider", async (page) => {
  await choose(page, "Lessons", "Correlated angles");
  await page.locator("#panel").getByLabel("Form of Φ").selectOption("published");
  await shows(page, "#solvers tr", /analytic\s*⚠ cycles/);
  await shows(page, "#solvers tr", "80.6017");
  await choose(page, "Lessons", "Multi-criteria");
  await shows(page, "#criteria", "M propagated");
  await choose(page, "Lessons", "Least squares");
  await openTab(page, "Sweep");
  await shows(page, "#sweep tr", /1\.5\s*5\.343\s*27\.12/);
  await openTab(page, "Results");
  await setCell(page, "n, Line 11", "1");
  await shows(page, "#residuals thead", "n");
  await shows(page, "#residuals tbody tr:first-child", "−15.96″");
  await page.getByText("Plant a blunder").click();
  await page.getByLabel("Blunder", { exact: true }).fill("20");
  // With n = 1 of its own, the angle takes the whole blunder of 20σ = 100″.
  await shows(page, "#residuals tbody tr:first-child", "−115.96″");
  await page.getByLabel("Animate n").click();
  await page.waitForFunction(() => document.querySelector("#n").value > 2.1);
});

pageTest("a simulation can be cancelled, and run again", async (page) => {
  await openTab(page, "Simulation");
  await setCell(page, "Trials", "1000000");
  await page.getByRole("button", { name: "Run" }).click();
  await page.locator("#panel progress").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  await shows(page, "#panel", "Cancelled.");
  await setCell(page, "Trials", "300");
  await page.getByRole("button", { name: "Run" }).click();
  await shows(page, "#simulation tr", /n = 2(\d+\.\d){3}(0\.9|1\.0)/);
  await page.getByLabel("Errors", { exact: true }).selectOption("blunders");
  await shows(page, "#panel", "The settings have changed");
});

pageTest("typing a function, or clicking two points, gives its error", async (page) => {
  await openTab(page, "Functions");
  await page.locator("#function").fill("side = dist(C, Z)");
  await page.keyboard.press("Enter");
  await shows(page, "#panel", "dist(C, ▸Z)");
  await page.locator("#function").fill("side = dist(C, D)");
  await page.keyboard.press("Enter");
  await shows(page, ".function", "side = 1362.1319 ± 0.13063");
  const places = [await placeOf(page, "C"), await placeOf(page, "D")];
  await page.getByRole("button", { name: /Click two points/ }).click();
  for (const place of places) await page.mouse.click(...place);
  await shows(page, ".function", "212°24′47.37″ ± 17.711″");
});

pageTest("dragging the start changes the paths, into the false minimum too", async (page) => {
  await choose(page, "Lessons", "ellipsoid");
  await shows(page, "#searches tr", /Gauss\s*converged/);
  const { x, y, width, height } = await page.locator(".surface").boundingBox();
  await page.mouse.click(x + 0.2 * width, y + 0.4 * height);
  await page.waitForTimeout(200);
  await repaints(page, "#paths", () =>
    drag(page, [x + 0.2 * width, y + 0.4 * height], [x + 0.85 * width, y + 0.4 * height]),
  );
  await shows(page, "#searches tr", /Gauss\s*⚠ false minimum/);
  await repaints(page, "#paths", () => page.getByLabel("Step", { exact: true }).fill("1"));
  await openTab(page, "Trace");
  await shows(page, "#trace", "Φ(B + λ)");
});

pageTest("a click changes a point's role: the ellipses change and the residuals stay", async (page) => {
  await choose(page, "Examples", "Free network");
  await shows(page, "#headline", "d = 3");
  const [residuals, points] = [
    await page.locator("#residuals").innerText(),
    await page.locator("#points").innerText(),
  ];
  const place = await placeOf(page, "A");
  await page.getByLabel("Click", { exact: true }).selectOption("role");
  await page.mouse.click(...place);
  await shows(page, "#headline", "d = 1");
  assert.equal(await page.locator("#residuals").innerText(), residuals);
  assert.notEqual(await page.locator("#points").innerText(), points);
});

pageTest("the first suspect can be left out", async (page) => {
  await choose(page, "Examples", "One blunder");
  await shows(page, "#headline", "r = 16");
  await openTab(page, "Quality");
  await shows(page, "#panel", "test fails");
  await page.locator("#suspects tbody input").first().click();
  await shows(page, "#panel", "test passes");
  assert.equal((await textOf(page)).match(/ off\n/g).length, 1);
});

pageTest("in a design, points are dragged and added, and the ellipses follow", async (page) => {
  await choose(page, "Examples", "Design");
  await shows(page, "#panel", "Planned observations");
  const [c, d] = [await placeOf(page, "C"), await placeOf(page, "D")];
  await drag(page, d, [d[0] - 30, d[1] + 60]);
  await page.locator("#points", { hasNotText: "1100.000" }).waitFor();
  const added = [c[0] + 110, c[1] + 120];
  await page.getByLabel("Click", { exact: true }).selectOption("point");
  await page.mouse.click(...added);
  await shows(page, "#panel", "No observation reaches P1");
  await page.getByLabel("Click", { exact: true }).selectOption("distances");
  for (const place of [c, added]) await page.mouse.click(...place);
  await shows(page, ".faults", "P1 can turn about C");
  await page.getByLabel("Click", { exact: true }).selectOption("azimuths");
  for (const place of [c, added]) await page.mouse.click(...place);
  await shows(page, "#points", "P1");
});
