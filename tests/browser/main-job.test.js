import assert from "node:assert/strict";
import { adjust, generate } from "../package/library.js";
import {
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

pageTest("load, paste, drag n to 1.5, and the tables and the drawing follow", async (page) => {
  await shows(page, "#points", "1249.888");
  await paste(page, example("quadrilateral").replace("37°58'22", "37°59'22"));
  await page.locator("#points", { hasNotText: "1249.888" }).waitFor();
  await paste(page, example("quadrilateral"));
  await shows(page, "#points", "1249.888");
  const { x, y, width, height } = await page.locator("#n").boundingBox();
  await repaints(page, "#drawing", async () => {
    await drag(page, [x + width / 2, y + height / 2], [x + 8 + (width - 16) / 4, y + height / 2]);
    await shows(page, "#points", "1249.871");
  });
  assert.equal(await page.locator("#n").inputValue(), "1.5");
  await shows(page, "#residuals", "−5.46″");
});

pageTest("the newest slider position wins", async (page) => {
  await page.locator("#n").evaluate((slider) => {
    for (const n of [1, 1.1, 2.9, 1.3, 2.5])
      slider.dispatchEvent(new Event("input", (slider.value = n) && { bubbles: true }));
  });
  await shows(page, "#points", "1249.899");
  await page.waitForTimeout(300);
  await shows(page, "#headline", "92.90");
});

pageTest("on a network with long tables, every stop of the slider gives its own result", async (page) => {
  const text = generate({ family: "grid", size: 5 });
  await paste(page, text);
  // The first round is solved on request; by the second, the stops are prepared.
  for (const round of [
    [1.5, 3, 1.05],
    [2.5, 1, 1.35],
  ]) {
    for (const n of round) await page.locator("#n").fill(String(n));
    const { mu, expectedMu, points } = adjust(text, { n: round.at(-1) });
    await shows(page, "#formula-note", expectedMu.toPrecision(4));
    await shows(page, "#formula-note", mu.toPrecision(4));
    await shows(
      page,
      "#points",
      new RegExp(`${points[7].y.toFixed(3)}${(1000 * points[7].expected.positionError).toFixed(1)}`),
    );
    await page.waitForTimeout(2000);
  }
  // Rows out of sight catch up too.
  const { observations } = adjust(text, { n: 1.35 });
  await shows(
    page,
    '#residuals tr[aria-rowindex="31"]',
    `${observations[29].residual.toFixed(2).replace("-", "−")}″`,
  );
  const cursor = async () => (await page.locator(".cursor").boundingBox()).x;
  const before = await cursor();
  await page.locator("#n").fill("3");
  assert.ok((await cursor()) > before + 200);
});

pageTest(
  "the drawing keeps its size whatever the slider's caption says",
  async (page) => {
    await page.locator(".middle .plot canvas").waitFor();
    const heights = new Set();
    for (const n of ["1", "1.5", "2", "3"]) {
      await page.locator("#n").fill(n);
      heights.add((await page.locator(".surface").boundingBox()).height);
    }
    assert.equal(heights.size, 1);
  },
  { locale: "ru-RU" },
);

pageTest("bad input gets its message beside its line, and the last result stays as stale", async (page) => {
  await setCell(page, "value, Line 12", "39 78 30");
  await shows(page, '[data-line="12"] .beside', "more than 60 minutes");
  await shows(page, ".stale-note", "Out of date");
  await shows(page, "#points", "1249.888");
  assert.equal(await textOf(page), example("quadrilateral").replace("39°18'30\"", "39 78 30"));
  await shows(page, '.text-view .beside[data-line="12"]', "more than 60 minutes");
  await page.locator("#text").fill(example("quadrilateral"));
  await page.locator(".stale-note").waitFor({ state: "detached" });
});

pageTest(
  "the language follows the browser, and can be switched",
  async (page) => {
    await shows(page, "#points", "1249,888");
    await setCell(page, "значение, Строка 12", "39 78 30");
    await shows(page, ".faults", "больше 60 минут");
    await page.getByRole("button", { name: "English" }).click();
    await shows(page, ".faults", "more than 60 minutes");
    assert.equal(await page.locator("html").getAttribute("lang"), "en");
  },
  { locale: "ru-RU" },
);

pageTest(
  "the drawing is sharp, pans, zooms and answers the tables",
  async (page) => {
    assert.ok(await page.locator("#drawing").evaluate((canvas) => canvas.width === 2 * canvas.clientWidth));
    await repaints(page, "#drawing", () => page.locator("#residuals tbody tr").nth(2).hover());
    const before = await placeOf(page, "C");
    await drag(page, [600, 300], [560, 330]);
    const after = await placeOf(page, "C");
    assert.ok(Math.hypot(after[0] - before[0] + 40, after[1] - before[1] - 30) < 8, `${before} to ${after}`);
    await repaints(page, "#drawing", () => page.mouse.wheel(0, -200));
  },
  { deviceScaleFactor: 2 },
);

pageTest("files open by the menu and by dropping", async (page) => {
  await page.locator("#file").setInputFiles({
    name: "levels.txt",
    mimeType: "text/plain",
    buffer: Buffer.from(`\ufeff${example("levelling")}`, "utf16le"),
  });
  await shows(page, "#residuals", "h Rp1→A");
  await page.locator("#file").setInputFiles("tests/stored/quadrilateral.xlsx");
  await shows(page, "#points", "1249.888");
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "gnss.txt"));
    return transfer;
  }, example("gnss"));
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await shows(page, "#residuals", "Δx Base→N1");
});

pageTest("every example adjusts, and every tab has something to show for it", async (page) => {
  await page.locator("header summary", { hasText: "Examples" }).click();
  const names = await page.locator("header .item:visible").allInnerTexts();
  await page.keyboard.press("Escape");
  assert.equal(names.length, 16);
  await page.getByRole("button", { name: "More" }).click();
  for (const name of names) {
    await choose(page, "Examples", name);
    await page.waitForTimeout(150);
    for (const tab of await page.getByRole("tab").all()) {
      await tab.click();
      if (name.startsWith("Design") && ["Sweep", "Solvers"].includes(await tab.innerText()))
        await shows(page, "#panel", "A design has no residuals");
      else await page.locator("#panel").locator("table, button, select").first().waitFor();
      assert.doesNotMatch(
        await page.locator(".results").innerText(),
        /NaN|undefined|⚠ The|Out of date/,
        `${name}, ${await tab.innerText()}`,
      );
    }
    await openTab(page, "Results");
  }
});
