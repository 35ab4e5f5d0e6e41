import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { adjust } from "../package/library.js";
import { example, load, openTab, pageTest, shows, textOf } from "./page.js";

const LOOP =
  "[heights]\nR1 128,373 fixed\nA\nB\n[levelling]\nR1 A 1,744 6,3км\nA B 1,763 4,8км\nB R1 -3,000 7,1км\n";

pageTest("without a precision nothing passes or fails, and a class gives the verdict", async (page) => {
  await load(page, LOOP);
  await shows(page, "#panel .warning", "No precision is stated");
  await openTab(page, "Quality");
  await shows(page, ".precision-offer", "no χ² test");
  assert.doesNotMatch(
    await page.locator("#panel").innerText(),
    /test passes|test fails|Allowed v|Detectable|⚠/,
  );
  await openTab(page, "Conditions");
  await shows(page, "#conditions", /507\.0\smm$/);
  const classes = page.getByLabel("Class of work");
  assert.doesNotMatch(await classes.innerText(), /Triangulation|traverse/);
  await classes.selectOption("levelling-IV");
  // 20 mm · √18.2 km.
  await shows(page, "#conditions", /⚠ −?507\.0\smm85\.3\smm/);
  assert.equal(await page.locator(".precision-offer").count(), 0);
});

pageTest("each lacking σ is set by itself, one after another", async (page) => {
  await load(page, example("traverse").replace(/^sigma.*\n/gm, ""));
  await page.getByLabel("Angles, σ").fill("5");
  await page.keyboard.press("Tab");
  await page.getByLabel("Angles, σ").waitFor({ state: "detached" });
  await page.keyboard.type("10\n");
  await page.locator(".precision-offer").waitFor({ state: "detached" });
  assert.equal(await textOf(page), example("traverse"));
});

/** The button mends `spoilt`, and one undo brings it back. */
function remedyTest(cause, spoilt, button, mended) {
  pageTest(`one click answers ${cause}`, async (page) => {
    await load(page, spoilt);
    await page.locator(".results").getByRole("button", { name: button }).first().click();
    await page.locator(".results .remedy").first().waitFor({ state: "detached" });
    await page.locator("#points").waitFor();
    assert.equal(await page.locator(".faults").count(), 0);
    assert.equal(await textOf(page), mended);
    await page.getByLabel("Undo").click();
    assert.equal(await textOf(page), spoilt);
  });
}

const QUADRILATERAL = example("quadrilateral");
remedyTest("a reversed angle", QUADRILATERAL.replace("A B C", "A C B"), "Swap them", QUADRILATERAL);

const TRAVERSE = example("traverse");
const SWAPPED = TRAVERSE.replace("5507.491  7884.582", "7884.582  5507.491");
remedyTest("swapped x and y", SWAPPED, "Swap x and y", TRAVERSE);

const RIGHT_HAND = TRAVERSE.replace(/^(\w {2})(\w) {2}(\w)(?= +\d+°)/gm, "$1$3  $2");
remedyTest("right-hand angles", RIGHT_HAND, "Reverse every angle", TRAVERSE);

const triangle = (control, sides) =>
  `sigma distance 5mm\n[points]\nA 0 0 fixed\nB 0 ${control} fixed\nC\n[angles]\nA C B 60°\nB A C 60°\n` +
  `[distances]\nA C ${sides}\nB C ${sides}\n`;
remedyTest("lengths in feet", triangle("304.8", "1000"), "Read them as feet", triangle("304.8", "1000ft"));
remedyTest("lengths in metres", triangle("100", "100ft"), "Read them as metres", triangle("100", "100m"));
remedyTest(
  "control in feet",
  triangle("1000", "304.8"),
  "Read the control as feet",
  triangle("1000ft", "304.8").replace("A 0 0", "A 0ft 0ft").replace("B 0", "B 0ft"),
);

const levelling = (last) =>
  `sigma levelling 1mm\n[levelling]\nBM1 A 1.0\nBM1 B 1.5\nA B 0.5\nB ${last} -1.503\n`;
remedyTest("names that differ in case", levelling("bm1"), "Merge into “BM1”", levelling("BM1"));

/** The text with the rows that hold these values left out. */
const without = (text, ...values) =>
  text.replace(/^.+$/gm, (row) => (values.some((value) => row.includes(value)) ? `${row}  off` : row));

const ONE = example("blunder").replace("29°10'", "39°10'");
const TWO = ONE.replace("27°08'", "20°08'");
const DIVERGING = QUADRILATERAL.replace("50°01'", "170°01'");
remedyTest("a blunder", ONE, "Leave out", without(ONE, "39°10'"));
remedyTest("two blunders", TWO, "Leave out 10, 24", without(TWO, "39°10'", "20°08'"));
remedyTest("a blunder that stops least squares", DIVERGING, "Leave out", without(DIVERGING, "170°01'"));

pageTest("a gross misfit offers to leave out its worst row, unless a blunder names it", async (page) => {
  const offers = page
    .locator(".results li", { hasText: "misfit far beyond" })
    .getByRole("button", { name: "Leave out" });
  await load(page, ONE);
  await shows(page, ".results li", "misfit far beyond");
  assert.equal(await offers.count(), 0);
  await load(page, "sigma levelling 1mm\n[levelling]\nBM1 A 1.0\nA B 0.5\nB BM1 -11.503\n");
  await offers.click();
  await shows(page, "#headline", "r = 0");
});

for (const [figure, text] of [
  ["a point", "sigma distance 5mm\n[points]\nA 0 0 fixed\nB 0 100 fixed\nP\n[distances]\nA P 80\nB P 60\n"],
  ["a height", readFileSync("tests/browser/height-mirror.txt", "utf8")],
]) {
  pageTest(`either mirror position of ${figure} can be chosen`, async (page) => {
    const { mirrors, points } = adjust(text);
    const [other] = mirrors[0].points;
    const present = points.find(({ name }) => name === other.name);
    const axes = ["x", "y", "z"].filter((axis) => other[axis] !== undefined);
    await load(page, text);
    for (const [name, wanted] of [
      ["Take the other", other],
      ["Keep this one", present],
    ]) {
      const buttons = page.locator(".results").getByRole("button", { name });
      await buttons.nth(mirrors.length - 1).waitFor();
      await buttons.first().click();
      await buttons.nth(mirrors.length - 1).waitFor({ state: "detached" });
      const chosen = adjust(await textOf(page)).points.find((own) => own.name === other.name);
      for (const axis of axes) {
        assert.ok(Math.abs(chosen[axis] - wanted[axis]) < 0.01, `${name}: ${axis} = ${chosen[axis]}`);
        await shows(page, "#points", chosen[axis].toFixed(3).replace("-", "−"));
      }
      await page.getByLabel("Undo").click();
    }
  });
}
