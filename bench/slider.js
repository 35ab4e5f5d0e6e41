// From a move of the n slider to its painted frame, under a real drag of the mouse.

import { example, generate } from "../tests/package/library.js";
import { openNetwork } from "./browser.js";

const STOPS = 40;
/** Half the width of the slider's thumb in Chromium. */
const THUMB_PX = 8;
/** For all the stops of a large network to be solved. */
const LARGE_WAIT_MS = 15_000;

/** In the page: times each input until the browser has laid out, painted and committed the frame with its drawing. */
function watchFrames() {
  let isDrawn = false;
  const context = document.getElementById("drawing").getContext("2d");
  context.clearRect = (...rest) => {
    CanvasRenderingContext2D.prototype.clearRect.apply(context, rest);
    isDrawn = true;
  };
  const untilPainted = async (start) => {
    do await new Promise(requestAnimationFrame);
    while (!isDrawn);
    // The first task after a frame's callbacks follows its rendering.
    await scheduler.postTask(() => {}, { priority: "user-blocking" });
    return performance.now() - start;
  };
  window.paintTimes = [];
  const onInput = ({ timeStamp }) => {
    isDrawn = false;
    window.paintTimes.push(untilPainted(timeStamp));
  };
  addEventListener("input", onInput, { capture: true });
}

async function dragTimes(page) {
  const { x, y, width, height } = await page.locator("#n").boundingBox();
  const moveTo = (stop) =>
    page.mouse.move(x + THUMB_PX + ((width - 2 * THUMB_PX) * stop) / STOPS, y + height / 2);
  await moveTo(STOPS / 2);
  await page.mouse.down();
  await page.evaluate(watchFrames);
  // From n = 2 to each end and back, twice, as fast as the page takes the moves.
  for (let step = 1; step <= 4 * STOPS; step++) {
    await moveTo(Math.abs(((step + STOPS / 2) % (2 * STOPS)) - STOPS));
  }
  return page.evaluate(() => Promise.all(window.paintTimes));
}

export async function sliderTimes(browser, site) {
  const grid = generate({ family: "grid", size: 7 });
  const cases = [
    ["quadrilateral", example("quadrilateral"), "results"],
    ["quadrilateral, with the working open", example("quadrilateral"), "working"],
    ["chain of 50 points", generate({ family: "chain", size: 48, control: 2 }), "results"],
    ["grid of 49 points", grid, "results"],
    ["grid of 49 points, with the working open", grid, "working"],
    ["grid of 1,024 points", generate({ family: "grid", size: 32 }), "results", LARGE_WAIT_MS],
  ];
  const results = [];
  for (const [name, text, tab, wait = 0] of cases) {
    const page = await openNetwork(browser, site, text, tab);
    await page.waitForTimeout(wait);
    results.push([`Slider: ${name}`, await dragTimes(page)]);
    await page.close();
  }
  return results;
}
