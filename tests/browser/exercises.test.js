import assert from "node:assert/strict";
import jsQR from "jsqr";
import { adjust, variants } from "../package/library.js";
import {
  assertAccessible,
  choose,
  downloaded,
  example,
  load,
  openTab,
  pageTest,
  setCell,
  shows,
} from "./page.js";

const press = (page, name) => page.getByRole("button", { name }).click();
const file = async (page, name) => String(await downloaded(page, () => press(page, name)));
const linksIn = (sheets) => [...sheets.matchAll(/href="([^"]+)"/g)].map((found) => found[1]);

/** The first sheet's code, as a camera would see it. */
async function scanned(page, sheets) {
  const svg = /<a class="link"[^>]*>(<svg.*?<\/svg>)/.exec(sheets)[1];
  const pixels = await page.evaluate(async (markup) => {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(markup.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"'))}`;
    await image.decode();
    const context = new OffscreenCanvas(400, 400).getContext("2d");
    context.fillStyle = "white";
    context.fillRect(0, 0, 400, 400);
    context.drawImage(image, 0, 0, 400, 400);
    return context.getImageData(0, 0, 400, 400).data;
  }, svg);
  return jsQR(pixels, 400, 400)?.data;
}

pageTest(
  "a variant's link opens its exercise, which hides the answers and keeps the student's",
  async (page, visit) => {
    await openTab(page, "Exercises");
    await press(page, "Make the variants");
    const sheets = await file(page, "Exercise sheets");
    const links = linksIn(sheets);
    assert.equal(new Set(links).size, 30);
    assert.equal(await scanned(page, sheets), links[0]);
    const key = await file(page, "Answer key");
    const misclosure = /Variant 7 [^]*?″<\/td><td class="number">([-\d.]+)/.exec(key)[1];

    const student = await visit(links[6]);
    assert.match(await student.getByLabel("Line 2", { exact: true }).inputValue(), /Variant 7/);
    assert.equal(await student.locator("#n, .results select, #points").count(), 0);
    assert.ok(await student.locator(".item", { hasText: "Report" }).isDisabled());
    await setCell(student, "w1", misclosure);
    await student.keyboard.type("999");
    await student.keyboard.press("Enter");
    await shows(student, ".step", "The first slip is at w2");
    await student.reload();
    await shows(student, ".step", "The first slip is at w2");
    await shows(student, ".verdict", "✓");
    const again = await student.context().newPage();
    await again.goto(links[6]);
    await shows(again, ".step", "The first slip is at w2");
    await press(student, "Show the answers");
    await student.locator("#points").waitFor();
    await openTab(student, "Working");
    await shows(student, ".step", "Accuracy");
  },
);

pageTest(
  "the lecturer's seed and address outlast a change of tab, and a changed plan drops its files",
  async (page) => {
    await openTab(page, "Exercises");
    await shows(page, "#panel", "only on this computer");
    await setCell(page, "Variants", "2");
    await setCell(page, "Seed", "77");
    await setCell(page, "Links lead to", "example.org");
    await press(page, "Make the variants");
    await shows(page, "#panel .fault", "must begin with https://");
    await setCell(page, "Links lead to", "https://example.org/korrelat/");
    await press(page, "Make the variants");
    await page.locator(".variants").waitFor();
    await openTab(page, "Results");
    await openTab(page, "Exercises");
    assert.match(await file(page, "Answer key"), /Variant 2 \(seed 77\)/);
    assert.match(await file(page, "Links"), /^Variant 1\thttps:\/\/example\.org\/korrelat\/#v1=/);
    await setCell(page, "Seed", "78");
    await page.locator(".variants").waitFor({ state: "detached" });
  },
);

pageTest("an intersection on the ellipsoid has exercises too", async (page) => {
  await choose(page, "Examples", "Intersection on the ellipsoid");
  await page.locator("#intersection").waitFor();
  await openTab(page, "Exercises");
  await press(page, "Make the variants");
  await page.goto(linksIn(await file(page, "Exercise sheets"))[0]);
  await shows(page, ".cover", "Find the latitude and longitude");
  assert.equal(await page.locator("#ground, #intersection").count(), 0);
  await setCell(page, "B P", "54°");
  await shows(page, "#panel", "The first slip is at B P");
  await press(page, "Show the answers");
  await page.locator("#ground").waitFor();
});

const drop = (page, files) =>
  page.evaluate((all) => {
    const dataTransfer = new DataTransfer();
    for (const [name, content] of all) dataTransfer.items.add(new File([content], name));
    dispatchEvent(new DragEvent("drop", { dataTransfer }));
  }, files);

pageTest("a student's answer file is marked in the lecturer's gradebook, and opens again", async (page) => {
  await load(page, example("traverse"));
  await openTab(page, "Exercises");
  await setCell(page, "Variants", "3");
  await page.getByLabel("To be solved by").selectOption("compass");
  await press(page, "Make the variants");
  assert.match(await file(page, "Moodle XML"), /fβ.*\{1:NUMERICAL:=/);
  const student = await page.context().newPage();
  await student.goto(linksIn(await file(page, "Exercise sheets"))[1]);

  const { text } = variants(example("traverse"), { count: 3 })[1];
  const point = adjust(text, { method: "compass" }).points.find(({ name }) => name === "C");
  await setCell(student, "x C", point.x.toFixed(3));
  await setCell(student, "y C", (point.y + 0.1).toFixed(3));
  await shows(student, "#panel", "The first slip is at y C");
  await press(student, "Answer file");
  await shows(student, ".notice", "Type your name first");
  await setCell(student, "Your name", "<b>Student 2</b>");
  const answers = await file(student, "Answer file");
  await student.close();

  await drop(page, [
    ["notes.txt", "no answers"],
    ["2.json", answers],
  ]);
  await shows(page, "#gradebook tr", /^<b>Student 2<\/b>2312624y C: wrong value/);
  await shows(page, "#gradebook tr", /^notes.txt.*no file of answers/);
  await shows(page, "#gradebook", "not handed in: 1, 3");
  await assertAccessible(page, "the gradebook");
  const workbook = await downloaded(page, () => press(page, "Gradebook (Excel)"));
  assert.equal(workbook.subarray(0, 2).toString(), "PK");
  await setCell(page, "Seed", "2");
  await shows(page, "#gradebook", "of none of these variants");

  await openTab(page, "Results");
  await drop(page, [["2.json", answers]]);
  await shows(page, "#panel", "The first slip is at y C");
});
