// What the page's tests share. Every test fails on a console error, or on a request to another host.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import axe from "axe-core";
import { launch, serve } from "./site.js";

export const site = await serve();
export const browser = await launch();
after(async () => {
  await browser.close();
  site.close();
});

export const example = (name) => readFileSync(`www/examples/${name}.txt`, "utf8");

/** Runs `body` with a page on a clean profile, and a function that makes more such pages. */
export function pageTest(name, body, { url = site.url, before, ...options } = {}) {
  test(name, async () => {
    const [problems, contexts] = [[], []];
    const visit = async (address) => {
      const context = await browser.newContext({
        viewport: { width: 1280, height: 720 },
        locale: "en-GB",
        permissions: ["clipboard-read", "clipboard-write"],
        ...options,
      });
      contexts.push(context);
      context.setDefaultTimeout(20_000);
      context.on("console", (message) => message.type() === "error" && problems.push(message.text()));
      context.on("weberror", (error) => problems.push(error.error().stack));
      context.on("request", (request) => {
        const own = [
          "blob:",
          "data:",
          new URL(address).protocol === "file:" ? address.replace(/#.*/, "") : new URL(address).origin,
        ];
        if (!own.some((start) => request.url().startsWith(start)))
          problems.push(`request to ${request.url()}`);
      });
      if (before) await context.addInitScript(before);
      const page = await context.newPage();
      await page.goto(address);
      await page.locator("#panel table").first().waitFor();
      return page;
    };
    try {
      await body(await visit(url), visit);
    } finally {
      await Promise.all(contexts.map((context) => context.close()));
      assert.deepEqual(problems, []);
    }
  });
}

export async function shows(page, selector, text) {
  await page
    .locator(selector)
    .filter({ hasText: text })
    .first()
    .waitFor()
    .catch(async () => {
      assert.fail(`${selector} does not show ${text}, but: ${await page.locator(selector).allInnerTexts()}`);
    });
}

/** Through the real clipboard, with Ctrl+V. */
export async function paste(page, text, html) {
  await page.evaluate(
    async ([plain, markup]) => {
      const parts = Object.entries({ "text/plain": plain, "text/html": markup }).filter(
        ([, content]) => content !== undefined,
      );
      await navigator.clipboard.write([
        new ClipboardItem(
          Object.fromEntries(parts.map(([type, content]) => [type, new Blob([content], { type })])),
        ),
      ]);
    },
    [text, html],
  );
  await page.keyboard.press("Control+V");
}

export const load = (page, text) =>
  page
    .locator("#file")
    .setInputFiles({ name: "network.txt", mimeType: "text/plain", buffer: Buffer.from(text) });

export async function choose(page, menu, item) {
  await page.locator("header summary", { hasText: menu }).click();
  await page.locator("header .item:visible", { hasText: item }).first().click();
}

export async function openTab(page, name) {
  if ((await page.getByRole("tab", { name, exact: true }).count()) === 0)
    await page.getByRole("button", { name: "More" }).click();
  await page.getByRole("tab", { name, exact: true }).click();
}

/** In the tab of the working. */
export async function checkByConditions(page) {
  await page.locator("#panel").getByLabel("Method", { exact: true }).selectOption("conditions");
  await page.getByLabel("Check my solution").check();
}

export async function setCell(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press("Enter");
}

export async function textOf(page) {
  await page.getByRole("button", { name: "Text", exact: true }).click();
  return page.locator("#text").inputValue();
}

/** Fails unless `action` repaints the canvas with another picture. */
export async function repaints(page, selector, action) {
  const before = await page.locator(selector).evaluate((canvas) => canvas.toDataURL());
  await action();
  await page.waitForFunction(
    ([own, old]) => document.querySelector(own).toDataURL() !== old,
    [selector, before],
  );
}

/** Where the drawing has a point, found as a user finds it: by moving over it until its row lights. */
export async function placeOf(page, name) {
  return page.evaluate(async (wanted) => {
    const surface = document.querySelector(".surface");
    const box = surface.getBoundingClientRect();
    const hits = [];
    for (let y = box.top; y < box.bottom; y += 12) {
      for (let x = box.left; x < box.right; x += 12) {
        surface.dispatchEvent(new PointerEvent("pointermove", { clientX: x, clientY: y, pointerId: 99 }));
        await Promise.resolve().then(() => {});
        if (document.querySelector(".sheet-row.lit .name")?.value === wanted) hits.push([x, y]);
      }
    }
    return [0, 1].map((axis) => hits.reduce((sum, hit) => sum + hit[axis], 0) / hits.length);
  }, name);
}

export async function drag(page, [x, y], [toX, toY]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(toX, toY, { steps: 6 });
  await page.mouse.up();
}

export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return readFileSync(await download.path());
}

export async function assertAccessible(page, state) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(
      ({ id, nodes }) => `${state}: ${id} at ${nodes[0].html.slice(0, 150)} ${nodes[0].failureSummary}`,
    ),
    [],
  );
}
