import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { generate } from "../package/library.js";
import {
  assertAccessible,
  choose,
  downloaded,
  drag,
  openTab,
  pageTest,
  paste,
  repaints,
  shows,
} from "./page.js";
import { serve } from "./site.js";

test("every string of the page is in both languages, with the same arguments", () => {
  const argumentsOf = (text) => text.match(/\{\w+\}/g)?.sort();
  for (const [key, [english, russian]] of Object.entries(
    JSON.parse(readFileSync("www/src/strings/page.json")),
  )) {
    assert.ok(english && russian && (english !== russian || !/[a-z]{3}/.test(english)), key);
    assert.deepEqual(argumentsOf(russian), argumentsOf(english), key);
  }
});

for (const colorScheme of ["light", "dark"]) {
  pageTest(
    `every lesson opens, and axe finds nothing serious, ${colorScheme}`,
    async (page) => {
      await choose(page, "Lessons", "1.");
      for (let number = 1; number <= 10; number++) {
        await shows(page, ".lesson h2", `${number}. `);
        await page.waitForTimeout(400);
        await page.locator("#panel table").first().waitFor();
        await assertAccessible(page, `lesson ${number}`);
        if (number < 10) await page.getByLabel("Next lesson").click();
      }
      await choose(page, "Examples", "Geodetic quadrilateral");
      await shows(page, "#points", "1249.888");
      for (const tab of [
        "Working",
        "Quality",
        "Functions",
        "Sweep",
        "Simulation",
        "Recurrent",
        "Exercises",
      ]) {
        await openTab(page, tab);
        await page.waitForTimeout(250);
        await assertAccessible(page, tab);
      }
      await paste(page, "10 20 30\n".repeat(9));
      await page.getByRole("button", { name: "Central system" }).click();
      await assertAccessible(page, "paste");
      await page.keyboard.press("Escape");
      await paste(page, readFileSync("tests/sheets/course/closed-traverse-filled.txt", "utf8"));
      await page.getByRole("button", { name: "How this was read" }).click();
      await assertAccessible(page, "review");
      await page.keyboard.press("Escape");
      await page.getByRole("button", { name: "Text", exact: true }).click();
      await page.locator("#text").fill("[points]\nA b");
      await shows(page, ".faults", "Line 2");
      await assertAccessible(page, "fault");
    },
    { colorScheme },
  );
}

pageTest("the keyboard alone opens an example, moves n and the drawing, and changes tabs", async (page) => {
  const tabTo = async (selector) => {
    for (
      let presses = 0;
      !(await page
        .locator(selector)
        .first()
        .evaluate((own) => own === document.activeElement));
      presses++
    ) {
      assert.ok(presses < 250, `${selector} cannot be reached`);
      await page.keyboard.press("Tab");
    }
  };
  for (const key of ["Tab", "Tab", "Enter", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await shows(page, "#headline", "r = 7");
  await tabTo(".surface");
  await repaints(page, "#drawing", () => page.keyboard.press("+"));
  await tabTo("#n");
  await page.keyboard.press("Home");
  await shows(page, ".dock", "least absolute values");
  await tabTo("[role=tab]");
  await page.keyboard.press("ArrowRight");
  await shows(page, "#conditions", "Horizon");
});

for (const [locale, viewport] of [
  ["en-GB", { width: 360, height: 740 }],
  ["ru-RU", { width: 360, height: 740 }],
  ["ru-RU", { width: 1280, height: 720 }],
]) {
  pageTest(
    `nothing overflows and the slider is in view at ${viewport.width} px, ${locale}`,
    async (page) => {
      for (const presenting of [false, true]) {
        await page.locator("header .menu").last().locator("summary").click();
        await page.locator("header input[type=checkbox]").setChecked(presenting);
        await page.keyboard.press("Escape");
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
        const { y, height } = await page.locator("#n").boundingBox();
        assert.ok(y > 0 && y + height <= viewport.height);
      }
    },
    { locale, viewport },
  );
}

pageTest("the keyboard skips the tables, and moves through a menu by its arrows", async (page) => {
  await page.getByLabel("RU, Русский").focus();
  for (const key of ["Tab", "Tab", "Enter", "ArrowRight"]) await page.keyboard.press(key);
  await shows(page, "#conditions", "Figure");
  await page.locator("header summary", { hasText: "Examples" }).focus();
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await shows(page, "#headline", "r = 7");
});

pageTest("each lesson shows where its task begins", async (page) => {
  // It would switch off the search of the seventh lesson, if it went on.
  await page.getByLabel("Animate n").click();
  const starts = [
    /value, Line 16/,
    /^1$/,
    /Exponent n/,
    /Exponent n/,
    /Constant c/,
    /Form of Φ/,
    /Simulation/,
    /Decimals kept/,
    /Role, A/,
    /Contours/,
  ];
  for (const [index, start] of starts.entries()) {
    await choose(page, "Lessons", `${index + 1}.`);
    await page.locator("#panel table").first().waitFor();
    assert.equal(await page.getByLabel("Pause").count(), 0);
    await page.getByRole("button", { name: "Show me where" }).click();
    await page.waitForFunction(() => !document.activeElement.closest(".lesson"));
    assert.match(await page.locator(":focus").evaluate((own) => own.ariaLabel ?? own.textContent), start);
  }
});

pageTest(
  "in Russian every example opens, and no table of its first tabs is cut off",
  async (page) => {
    for (let index = 0; index < readdirSync("www/examples").length; index++) {
      await page.locator("header summary").nth(1).click();
      await page.locator("header .item:visible").nth(index).click();
      for (const tab of ["results", "quality", "searches"]) {
        await page.waitForTimeout(150);
        if ((await page.locator(`#tab-${tab}`).count()) === 0) continue;
        await page.locator(`#tab-${tab}`).click();
        await page.locator("#panel table").first().waitFor();
        const cut = await page
          .locator("#panel .scroller")
          .evaluateAll((all) =>
            all.filter((own) => own.scrollWidth > own.clientWidth + 1).map((own) => own.ariaLabel),
          );
        assert.deepEqual(cut, [], `example ${index + 1}`);
      }
      assert.equal(await page.locator(".faults").count(), 0);
    }
    await page.getByLabel("EN, English").click();
    assert.equal(await page.getByLabel("Line 2", { exact: true }).inputValue(), "ellipsoid Krasovsky");
  },
  { locale: "ru-RU" },
);

pageTest(
  "on a phone a swipe over the drawing scrolls the page",
  async (page) => {
    const { x, y, width, height } = await page.locator(".surface").boundingBox();
    const touch = await page.context().newCDPSession(page);
    const at = (up) => [{ x: x + width / 4, y: y + height - 20 - up }];
    await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
    for (const up of [30, 90, 150, 210])
      await touch.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(up) });
    await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await page.waitForFunction(() => scrollY > 100);
  },
  { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true },
);

pageTest("every export is a file of its kind", async (page) => {
  const kinds = [
    ["Report", /^<!doctype html>[^]*<svg[^]*<math/],
    ["LaTeX", /^\\documentclass/],
    ["decimal point", /C,1249\.8877/],
    ["decimal comma", /C;1249,8877/],
    ["JSON", /^\{"title"/],
    ["SVG", /^<svg/],
    ["PNG", /^.PNG[^]{20000}/],
    ["Gama", /<gama-local/],
    ["north, east", /C,1249\.8877,1230\.0862/],
    ["east, north", /C,1230\.0862,1249\.8877/],
    ["DXF", /AC1009[^]*POLYLINE[^]*EOF/],
  ];
  for (const [item, pattern] of kinds)
    assert.match(String(await downloaded(page, () => choose(page, "Save", item))), pattern);
});

pageTest(
  "korrelat.html works from a file, with no network",
  async (page) => {
    await page.locator("#n").fill("1.5");
    await shows(page, "#points", "1249.871");
  },
  { url: pathToFileURL("dist/korrelat.html").href, offline: true },
);

const passing = await serve();
after(passing.close);
pageTest(
  "the site works under its subpath after its server has gone",
  async (page) => {
    await page.waitForFunction(() => navigator.serviceWorker.controller).finally(passing.close);
    await page.reload();
    await page.locator("#n").fill("1.5");
    await shows(page, "#points", "1249.871");
  },
  { url: passing.url },
);

pageTest("a large network draws only the rows in sight, pans, and can be cancelled", async (page) => {
  await page.locator("#file").setInputFiles({
    name: "grid.txt",
    mimeType: "text/plain",
    buffer: Buffer.from(generate({ family: "grid", size: 100 })),
  });
  await shows(page, "#headline", "r = 29408");
  assert.ok((await page.locator("tr, .sheet-row").count()) < 250);
  await page
    .locator("#residuals .scroller")
    .evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
  await shows(page, "#residuals", "59400");
  await repaints(page, "#drawing", () => drag(page, [600, 300], [500, 250]));
  await page.locator("#n").fill("1");
  await page.getByRole("button", { name: "Cancel" }).click();
  await shows(page, ".faults", "Cancelled.");
});
