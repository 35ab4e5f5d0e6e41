import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { choose, downloaded, example, pageTest, paste, setCell, shows, site, textOf } from "./page.js";

const ANGLES = [
  "37°58'22\"",
  "39 18 30",
  "61 01 37",
  "41 41 41",
  "50 01 55",
  "27 14 40",
  "26 57 40",
  "75 45 05",
];
const TABLE = `Таблица 1\nНомер угла\tВеличина угла\n${ANGLES.map((angle, index) => `${index + 1}\t${angle}\n`).join("")}`;
const HTML = `<p>Таблица 1</p><table><tr><th>Номер угла</th><th>Величина угла</th></tr>${ANGLES.map((angle, index) => `<tr><td>${index + 1}</td><td>${angle}</td></tr>`).join("")}</table>`;

async function spoil(page, value = "27 15 40") {
  await setCell(page, "value, Line 16", value);
  await page.locator("#points", { hasNotText: "1249.888" }).waitFor();
}

pageTest("the blackboard table, pasted as text and as HTML, replaces the values by number", async (page) => {
  for (const [text, html] of [[TABLE], ["the table", HTML]]) {
    await spoil(page);
    await paste(page, text, html);
    await shows(page, "#points", "1249.888");
    await shows(page, ".notice", "Rows taken from the table: 8");
  }
  await page.getByRole("button", { name: "How this was read" }).click();
  assert.deepEqual(await page.locator("dialog select").evaluateAll((all) => all.map((one) => one.value)), [
    "number",
    "angle",
  ]);
});

pageTest("with nothing suitable loaded, the page asks for the figure", async (page) => {
  await choose(page, "Examples", "Levelling");
  await paste(page, TABLE);
  await shows(page, "dialog", "Which figure is it for?");
  await page.getByRole("button", { name: "Quadrilateral" }).click();
  await setCell(page, "1", "a b c");
  await page.getByRole("button", { name: "Use this reading" }).click();
  await shows(page, "#residuals", "−8.67″");
});

pageTest("undo and redo", async (page) => {
  await spoil(page);
  await choose(page, "Examples", "GNSS");
  await page.keyboard.press("Control+Z");
  await page.getByLabel("Undo").click();
  await shows(page, "#points", "1249.888");
  await page.keyboard.press("Control+Shift+Z");
  assert.match(await textOf(page), /27 15 40/);
});

pageTest("work survives a reload, an example and another tab", async (page) => {
  await spoil(page, "27 15 11");
  await page.locator("#n").fill("1.5");
  await page.reload();
  assert.equal(await page.locator("#n").inputValue(), "1.5");
  const other = await page.context().newPage();
  await other.goto(site.url);
  await spoil(other, "27 15 22");
  await other.reload();
  await page.reload();
  assert.match(await textOf(page), /27 15 11/);
  assert.match(await textOf(other), /27 15 22/);

  await other.close();
  await choose(page, "Examples", "GNSS");
  await page.reload();
  const recovered = [];
  for (const index of [0, 1]) {
    await page.locator("header summary", { hasText: "Open" }).click();
    await page.locator(".recent .item").nth(index).click();
    recovered.push((await textOf(page)).match(/27 15 \d\d/)[0]);
  }
  assert.deepEqual(recovered.sort(), ["27 15 11", "27 15 22"]);
});

pageTest("a link opens the network and its settings in a clean profile", async (page, visit) => {
  await spoil(page);
  await page.locator("#n").fill("2.5");
  await choose(page, "Save", "Link");
  const link = await page.locator(".notice input").inputValue();
  const clean = await visit(link);
  assert.equal(await clean.locator("#n").inputValue(), "2.5");
  assert.equal(await textOf(clean), await textOf(page));
  await page.goto(link.slice(0, -20));
  await shows(page, ".notice", "damaged");
  assert.match(await textOf(page), /27 15 40/);
});

const stored = (name) => readFileSync(`tests/stored/${name}`, "utf8").trim();

pageTest("a link of version 1 opens whole", (page) => shows(page, "#headline", "23.04"), {
  url: site.url + stored("link-version-1.txt"),
});

pageTest(
  "an autosave of version 1 opens whole",
  async (page) => {
    await shows(page, "#headline", "23,04");
    await shows(page, "#residuals", "cc");
  },
  {
    before: `if (location.host) Object.entries(${stored("storage-version-1.json")}).forEach(([key, value]) => localStorage.setItem(key, JSON.stringify(value)))`,
  },
);

for (const [state, before] of [
  [
    "blocked",
    "for (const name of ['localStorage', 'sessionStorage']) Object.defineProperty(window, name, { get() { throw new DOMException('', 'SecurityError'); } })",
  ],
  ["full", "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }"],
]) {
  pageTest(
    `a ${state} storage is survived, and the work can go to a file`,
    async (page) => {
      await spoil(page);
      await shows(page, ".notice", "not being kept");
      assert.match(String(await downloaded(page, () => page.locator(".notice button").click())), /27 15 40/);
    },
    { before },
  );
}

pageTest("a dead worker restarts, and the text is still there", async (page) => {
  await spoil(page, "27 15 41");
  // A background worker whose job is out of date may be ending just now.
  await Promise.allSettled(
    page.workers().map((worker) => worker.evaluate(() => (self.onmessage = () => self.missing()))),
  );
  await setCell(page, "value, Line 16", "27 15 40");
  await shows(page, ".faults", "The solver stopped");
  await page.getByRole("button", { name: "Solve again" }).click();
  await page.locator("#points", { hasNotText: "1249.888" }).waitFor();
  assert.match(await textOf(page), /27 15 40/);
});

pageTest("names and titles stay text", async (page) => {
  const name = "<img/src=x/onerror=console.error(1)>";
  await paste(page, example("quadrilateral").replace("Geodetic", name).replaceAll("C ", `${name} `));
  await shows(page, "#points", name);
  for (const tab of ["Conditions", "Working"]) {
    await page.getByRole("tab", { name: tab }).click();
    await shows(page, "#panel table", name);
  }
  assert.equal(await page.locator("img").count(), 0);
});
