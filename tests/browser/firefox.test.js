// The main job in a second engine. Playwright drives only its own Firefox; Puppeteer drives an installed one.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { findFirefox } from "./browsers.js";
import { serve } from "./site.js";

const executablePath = findFirefox();
const skip = !executablePath && process.env.CI !== "true" && "Firefox is not installed";

const sheet = (file) => readFileSync(`tests/sheets/course/${file}`, "utf8");
const HOMEWORK = "connecting-traverse.txt";
const { want } = JSON.parse(sheet("answers.json")).find(({ file }) => file === HOMEWORK);

const textIn = (page, selector) => page.$eval(selector, (element) => element.innerText);

async function shows(page, selector, text) {
  await page
    .waitForFunction((own, part) => document.querySelector(own)?.innerText.includes(part), {}, selector, text)
    .catch(async () => assert.fail(`${selector} does not show ${text}: ${await textIn(page, "body")}`));
}

async function paste(page, text) {
  await page.evaluate((own) => navigator.clipboard.writeText(own), text);
  const modifier = process.platform === "darwin" ? "Meta" : "Control";
  await page.keyboard.down(modifier);
  await page.keyboard.press("v");
  await page.keyboard.up(modifier);
}

test("in Firefox: load, move n, paste a sheet, and open the working", { skip }, async (context) => {
  assert.ok(executablePath, "Firefox is not installed; install it, or set FIREFOX to its executable");
  const site = await serve();
  context.after(site.close);
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath,
    defaultViewport: { width: 1280, height: 720 },
    extraPrefsFirefox: { "intl.accept_languages": "en-GB" },
  });
  context.after(() => browser.close());
  context.diagnostic(await browser.version());
  const page = await browser.newPage();
  const problems = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.stack));

  await page.goto(site.url);
  await shows(page, "#points", "1249.888");

  await page.focus("#n");
  for (let step = 0; step < 10; step++) await page.keyboard.press("ArrowLeft");
  await shows(page, "#points", "1249.871");
  for (let step = 0; step < 10; step++) await page.keyboard.press("ArrowRight");
  await shows(page, "#points", "1249.888");

  await page.$eval("#n", (slider) => slider.blur());
  await paste(page, sheet(HOMEWORK));
  await shows(page, "#headline", `r = ${want.redundancy[0]}`);
  for (const axis of ["x", "y"]) await shows(page, "#points", want[`points/1/${axis}`][0].toFixed(3));

  await page.locator("#tab-working").click();
  await shows(page, '[data-step="normal"]', "AᵀPl");
  assert.deepEqual(problems, []);
});
