import assert from "node:assert/strict";
import { adjust } from "../package/library.js";
import { example, load, openTab, pageTest, repaints, setCell, shows } from "./page.js";

const TRAVERSE = `${example("traverse")}[functions]\nside = dist(C, F)\n`;
const mm = (metres) => (1000 * metres).toFixed(1);
const pointD = ({ points }) => points.find(({ name }) => name === "D");

/** Opens the traverse, and gives the library's result once the page shows its own. */
async function traverseAt(page, n) {
  const result = adjust(TRAVERSE, { n });
  await load(page, TRAVERSE);
  await shows(page, "#points", "F");
  await page.locator("#n").fill(String(n));
  await shows(page, "#headline", `Φ = ${result.objective.toPrecision(4)}`);
  return result;
}

/** How many pixels have the blue of the ellipses. */
const inked = (page) =>
  page.locator("#drawing").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, at) => at % 4 === 0 && data[at + 2] - red > 80 && data[at + 3] > 200).length;
  });

pageTest(
  "the expected errors barely change along the slider, and the published stand beside",
  async (page) => {
    const { a } = pointD(await traverseAt(page, 2)).ellipse;
    const ink = await inked(page);
    assert.equal(await page.locator("#formula-note, #own-errors, .ellipse-choice").count(), 0);
    for (const n of [1, 1.5, 3]) {
      const result = await traverseAt(page, n);
      const { expected, positionError, ellipse } = pointD(result);
      assert.ok(Math.abs(expected.ellipse.a / a - 1) < 0.5, `n = ${n}`);
      assert.ok(Math.abs((await inked(page)) / ink - 1) < 0.5, `n = ${n}`);
      await shows(page, "#points tr", mm(expected.positionError) + mm(expected.ellipse.a));
      await shows(page, "#formula-note tr", `Expectedμ = ${result.expectedMu.toPrecision(4)}`);
      await shows(page, "#formula-note tr", `Publishedμ = ${result.mu.toPrecision(4)}`);
      await page.locator("#own-errors").scrollIntoViewIfNeeded();
      await shows(page, "#own-errors tr", `D${mm(positionError)}${mm(ellipse.a)}`);
    }
  },
);

pageTest("one click draws the published ellipses, and another the expected again", async (page) => {
  await traverseAt(page, 3);
  for (const name of ["Published", "Expected"]) {
    await repaints(page, "#drawing", () => page.getByRole("button", { name }).click());
    await shows(page, ".ellipse-choice [aria-pressed=true]", name);
  }
});

for (const viewport of [
  { width: 1280, height: 720 },
  { width: 390, height: 844 },
]) {
  pageTest(
    `nothing moves as n crosses 2, at ${viewport.width} px`,
    async (page) => {
      await page.locator(".middle .plot canvas").waitFor();
      const boxes = () =>
        Promise.all(
          [".surface", "#n", ".tabs", "#points", "#residuals"].map((own) => page.locator(own).boundingBox()),
        );
      const before = await boxes();
      await page.locator("#n").fill("1.95");
      await page.locator("#formula-note").waitFor();
      assert.deepEqual(await boxes(), before);
    },
    { locale: "ru-RU", viewport },
  );
}

pageTest("functions, relative ellipses and the sweep give the expected errors first", async (page) => {
  const result = await traverseAt(page, 3);
  const [{ expectedSigma, sigma }] = result.functions;
  await openTab(page, "Functions");
  await shows(page, ".function h3", `± ${expectedSigma.toPrecision(5)}`);
  await shows(page, ".function p", new RegExp(`Published.*${sigma.toPrecision(5)}`));
  await openTab(page, "Quality");
  const { expected, ellipse } = result.relativeEllipses[1];
  await shows(page, "#relative tr", new RegExp(`${mm(expected.a)}${mm(expected.b)}.*${mm(ellipse.a)}$`));
  await openTab(page, "Sweep");
  const { expected: atD, positionError } = pointD(result);
  await page.getByLabel("Show", { exact: true }).selectOption("errors");
  await shows(page, "#sweep tr:last-child", mm(atD.positionError));
  await page.getByLabel("Show", { exact: true }).selectOption("published");
  await shows(page, "#sweep tr:last-child", mm(positionError));
});

pageTest("the simulation bears out the expected error, and not the published one", async (page) => {
  await traverseAt(page, 2);
  await openTab(page, "Simulation");
  await setCell(page, "Trials", "200");
  await page.getByRole("button", { name: "Run" }).click();
  await shows(page, "#simulation thead", "TrueExpectedReported");
  const cells = await page.locator("#simulation tr", { hasText: "n = 3" }).locator("td").allInnerTexts();
  const [real, expected, reported] = cells.slice(1).map(Number);
  assert.ok(Math.abs(expected / real - 1) < 0.15 && reported > 3 * real, String(cells));
});

pageTest("the search's tab sets the expected M beside the published", async (page) => {
  await openTab(page, "Multi-criteria");
  await page.locator("#panel").getByLabel("Multi-criteria").selectOption("max-m");
  const { expected, positionError } = pointD(adjust(example("quadrilateral"), { multiCriteria: "max-m" }));
  await shows(page, "#criteria tr", mm(expected.positionError) + mm(positionError));
});
