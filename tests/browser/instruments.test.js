import assert from "node:assert/strict";
import { assertAccessible, load, pageTest, paste, shows, textOf } from "./page.js";

const FILE = [
  "110001+000000K1 84..10+02000000 85..10+05000000 86..10+00150000 88..10+00001500",
  "110002+00000007 21.323+09000200 22.323+09000000 31..00+00010000 87..10+00001500",
  "110003+00000007 21.323+26999800 22.323+27000000 31..00+00010002 87..10+00001500",
  "110004+000SPIRE 21.323+12000000 22.323+08000000 31..00+00000000 87..10+00000000",
].join(" \r\n");

pageTest("an instrument's file opens solved, and its faces can be kept apart instead", async (page) => {
  await load(page, FILE);
  await shows(page, ".notice", "Leica GSI");
  await shows(page, "#points", "2010.001");
  await shows(page, "#headline", "r = 0");
  await page.getByRole("button", { name: "How this was read" }).click();
  await shows(page, "dialog", /no distance.*Lines: 4/);
  await assertAccessible(page, "instrument");
  await page.getByRole("button", { name: "Keep every pointing" }).click();
  await page.locator("dialog .primary").click();
  await shows(page, "#headline", "r = 3");
  assert.match(await textOf(page), /second-face[^]*# 4: 110004\+000SPIRE/);
});

pageTest("its text can be pasted as soon as the page is there", async (page) => {
  await paste(page, FILE);
  await shows(page, "#points", "2010.001");
});
