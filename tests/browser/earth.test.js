import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { adjust } from "../package/library.js";
import {
  assertAccessible,
  choose,
  downloaded,
  example,
  load,
  openTab,
  pageTest,
  shows,
  textOf,
} from "./page.js";

pageTest(
  "a network in a zone is shown in three kinds of coordinates, and with its reductions",
  async (page) => {
    const text = example("zone");
    const point = (coordinates) => adjust(text, { coordinates }).points.find(({ name }) => name === "C");
    await load(page, text);
    await shows(page, "#points", point("grid").y.toFixed(3));
    const kinds = page.locator(".results").getByLabel("Coordinates", { exact: true });
    await kinds.selectOption("geocentric");
    await shows(page, "#points", point("geocentric").z.toFixed(3));
    await kinds.selectOption("geographic");
    await shows(page, "#points", /55°34′\d\d\.\d{4}″/);
    await assertAccessible(page, "latitudes and longitudes");

    const map = JSON.parse(await downloaded(page, () => choose(page, "Save", "GeoJSON")));
    const { longitude, latitude } = point("grid");
    const [east, north] = map.features.find(({ properties }) => properties.name === "C").geometry.coordinates;
    assert.ok(Math.hypot(east - longitude, north - latitude) < 1e-8);

    await openTab(page, "Working");
    await shows(page, "#panel", "14533.623");

    // The choice does not outlive the lines that made it possible.
    await page.getByRole("button", { name: "Text", exact: true }).click();
    await page.locator("#text").fill(example("quadrilateral"));
    await openTab(page, "Results");
    await kinds.waitFor({ state: "detached" });
    assert.equal(await page.locator(".faults").count(), 0);
  },
);

pageTest("one click puts long sights on a curved Earth", async (page) => {
  await load(page, readFileSync("tests/wrong-inputs/curvature.txt", "utf8"));
  await page.locator(".results").getByRole("button", { name: "projection local" }).click();
  await page.locator(".results .remedy").first().waitFor({ state: "detached" });
  const result = adjust(await textOf(page));
  assert.deepEqual([result.earth.projection, result.earth.distances], ["local", "ground"]);
});
