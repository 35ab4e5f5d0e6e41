import assert from "node:assert/strict";
import { adjust, generate } from "../package/library.js";
import { load, pageTest, repaints, shows } from "./page.js";

/** In the page: notes the stops that arrive after the last request for them, and the views that are asked for. */
function watchWorkers() {
  Object.assign(window, { stops: [], asked: 0 });
  window.Worker = class extends Worker {
    postMessage(request) {
      if (request.name === "view") window.asked++;
      if (request.name === "views" && request.args[0].length > 100_000)
        this.addEventListener("message", ({ data }) => data.part && window.stops.push(data.part[0]));
      super.postMessage(request);
    }
  };
}

pageTest(
  "the stops of a grid of 1,024 points are prepared, the nearest first",
  async (page) => {
    const text = generate({ family: "grid", size: 32 });
    await load(page, text);
    await page.waitForFunction(() => window.stops.length >= 3, null, { timeout: 120_000 });
    assert.deepEqual(await page.evaluate(() => window.stops.slice(0, 3).sort()), [1.95, 2, 2.05]);
    const asked = await page.evaluate(() => window.asked);
    for (const n of [1.95, 2.05]) {
      const { mu, points, observations } = adjust(text, { n });
      assert.equal(observations.length, 5952);
      await repaints(page, "#drawing", () => page.locator("#n").fill(String(n)));
      await shows(page, "#formula-note", mu.toPrecision(4));
      const { y, expected } = points[7];
      await shows(page, "#points", y.toFixed(3) + (1000 * expected.positionError).toFixed(1));
      await page.locator("#residuals .scroller").evaluate((own) => own.scrollTo(0, own.scrollHeight));
      const last = `${Math.abs(1000 * observations.at(-1).residual).toFixed(1)}\u00a0mm`;
      await shows(page, '#residuals tr[aria-rowindex="5953"]', last);
    }
    assert.equal(await page.evaluate(() => window.asked), asked);
  },
  { before: watchWorkers },
);
