import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { adjust } from "../package/library.js";
import {
  assertAccessible,
  choose,
  downloaded,
  drag,
  openTab,
  pageTest,
  paste,
  repaints,
  setCell,
  shows,
} from "./page.js";

const NETWORK_TEMPLATES = 4;
const modelText = (page) => page.locator("#text").inputValue();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** Where a measurement's dot can be grabbed: where the pointer lights its row and offers to move it. */
function dotOf(page, name) {
  return page.evaluate(async (wanted) => {
    const surface = document.querySelector(".surface");
    const box = surface.getBoundingClientRect();
    for (let y = box.top; y < box.bottom; y += 14) {
      for (let x = box.left; x < box.right; x += 14) {
        surface.dispatchEvent(new PointerEvent("pointermove", { clientX: x, clientY: y, pointerId: 99 }));
        await Promise.resolve().then(() => {});
        const isLit = document.querySelector("#residuals .lit td")?.textContent === wanted;
        if (isLit && surface.style.cursor === "move") return [x, y];
      }
    }
    throw new Error(`no dot of ${wanted}`);
  }, name);
}

pageTest(
  "in Russian every model under “New” opens solved, and none of its results is cut off",
  async (page) => {
    for (let index = 0; index < readdirSync("www/models").length; index++) {
      await page.locator("header summary").first().click();
      const item = page.locator("header .item:visible").nth(NETWORK_TEMPLATES + index);
      const title = await item.innerText();
      await repaints(page, "#drawing", () => item.click());
      assert.ok((await modelText(page)).startsWith(`название ${title}`), title);
      await page.locator("#residuals, #analysis table").first().waitFor();
      if (/Ряд|Двойные/.test(title)) await shows(page, "#analysis", "Критерии");
      const cut = await page
        .locator("#panel .scroller")
        .evaluateAll((all) =>
          all.filter((own) => own.scrollWidth > own.clientWidth).map((own) => own.innerText),
        );
      assert.deepEqual([cut, await page.locator(".faults").count()], [[], 0], title);
    }
  },
  { locale: "ru-RU" },
);

pageTest("a point dragged away takes the line with it at n = 2, and not at n = 1", async (page) => {
  await choose(page, "New", "Straight line");
  await shows(page, "#parameters", "2.372");
  const before = await modelText(page);
  const [x, y] = await dotOf(page, "y[2]");
  await drag(page, [x, y], [x, y - 250]);
  await page.waitForFunction(() => /^10 +[45]\.\d\d$/m.test(document.querySelector("#text").value));
  const after = await modelText(page);
  const start = (text, n) => adjust(text, { n }).parameters[0].value;
  assert.ok(start(after, 2) - start(before, 2) > 0.4);
  assert.ok(Math.abs(start(after, 1) - start(before, 1)) < 0.01);
  await repaints(page, "#drawing", () => page.locator("#n").fill("1"));
  await shows(page, "#parameters", start(after, 1).toFixed(2));
  await page.getByLabel("Undo").click();
  assert.equal(await modelText(page), before);
});

pageTest(
  "a pasted column becomes a series, whose estimate slides to the median and is kept",
  async (page) => {
    await paste(page, "Task 4\n25.314\n25.318\n25.311\n25.316\n25.391");
    await assertAccessible(page, "offers");
    await press(page, "Series of measurements");
    await shows(page, "#parameters", "25.330");
    await shows(page, "#analysis tr", /Grubbs, for No\. 5.*a blunder/);
    await page.locator("#n").fill("1");
    await shows(page, "#parameters", "25.316");
    await page.reload();
    await shows(page, "#parameters", "25.316");
  },
);

pageTest(
  "a propagation shows its derivatives, runs backwards, and names a slip in a formula",
  async (page) => {
    await choose(page, "New", "Propagation of errors");
    await shows(page, "#analysis .formula", "0.77689");
    await shows(page, "#analysis tr", /Yurshansky.*0\.02613/);
    await assertAccessible(page, "propagation");
    const model = (formula) => `[measurements]\na = 30 ± ?\nb = 40 ± ?\n[functions]\nS = ${formula} ± 2\n`;
    await page.locator("#text").fill(model("a * b"));
    await shows(page, "#analysis tr", /^a0\.03536/);
    await page.locator("#text").fill(model("a * B"));
    await shows(page, ".beside[data-line='5']", "“B” is no measurement");
  },
);

pageTest("a fit is swept, simulated and exported, and a suspect is left out by its box", async (page) => {
  await choose(page, "New", "Similarity transformation");
  await shows(page, "#further-rows tr", /X\[P7\]6148796\.830/);
  await openTab(page, "Quality");
  await page.locator("#panel tr", { hasText: "X[P2]" }).getByRole("checkbox").first().click();
  await page.waitForFunction(() => /^P2 .* off$/m.test(document.querySelector("#text").value));
  await shows(page, "#headline", "r = 6");
  await openTab(page, "Sweep");
  await shows(page, "#sweep", "tx");
  await openTab(page, "Simulation");
  await setCell(page, "Trials", "50");
  await page.locator("#panel button.primary").click();
  await shows(page, "#simulation", "Error of tx");
  assert.match(String(await downloaded(page, () => choose(page, "Save", "SVG"))), /<svg[^]*P7/);
});

pageTest("a variant of a series hides its solution, and finds the first slip", async (page, visit) => {
  await choose(page, "New", "Series of measurements");
  await shows(page, "#parameters", "152.423");
  await openTab(page, "Exercises");
  await page.getByRole("button", { name: "Make the variants" }).click();
  const sheets = await downloaded(page, () => page.getByRole("button", { name: "Exercise sheets" }).click());
  const student = await visit(/href="([^"]+)"/.exec(String(sheets))[1]);
  assert.equal(await student.locator("#n, #parameters").count(), 0);
  const { parameters, observations } = adjust(await modelText(student));
  await setCell(student, "mean", parameters[0].value.toFixed(4));
  await shows(student, ".verdict", "✓");
  await setCell(student, "v l[1]", (observations[0].residual + 0.01).toFixed(4));
  await shows(student, ".answers", "The first slip is at v l[1]");
});
