// The measurements that need Chromium.

import { example, generate } from "../tests/package/library.js";

/** An empty page on which `./pkg/` is the package in `folder`. */
async function pageWith(browser, site, folder) {
  const page = await browser.newPage();
  await page.route("**/empty", (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.route("**/pkg/*", (route) =>
    route.fulfill({ path: `${folder}/${route.request().url().split("/").pop()}` }),
  );
  await page.goto(`${site.url}empty`);
  await page.evaluate(async () => {
    window.library = await import("./pkg/korrelat.js");
    window.memory = (await window.library.default()).memory;
  });
  return page;
}

/** In the page. The clock is coarse, so short work is repeated until it can be timed. */
function timeCall([job, given]) {
  const start = performance.now();
  let calls = 0;
  do {
    window.library[job](...given);
    calls++;
  } while (performance.now() - start < 20);
  return (performance.now() - start) / calls;
}

/** For each package, the least time of a library call in a fresh module, and the module's memory after it. */
export function timeInBrowser(browser, site, folders, repeats, name, ...args) {
  return timeInTurns(
    browser,
    site,
    repeats,
    folders.map((folder) => ({ folder, name, args })),
  );
}

/**
 * The same for any calls, each timed `samples` times in its turn. They take turns, so that a slow spell of the
 * machine falls on all.
 */
export async function timeInTurns(browser, site, repeats, calls) {
  const pages = await Promise.all(calls.map(({ folder }) => pageWith(browser, site, folder)));
  const measured = pages.map(() => ({ time: Infinity }));
  for (let repeat = 0; repeat < repeats; repeat++)
    for (const [index, { name, args, samples = 1 }] of calls.entries())
      for (let sample = 0; sample < samples; sample++)
        measured[index].time = Math.min(
          measured[index].time,
          await pages[index].evaluate(timeCall, [name, args]),
        );
  for (const [index, page] of pages.entries()) {
    measured[index].memory = await page.evaluate(() => window.memory.buffer.byteLength);
    await page.close();
  }
  return measured;
}

/** In the page: times from each action until the canvas has had its last stroke for it. */
async function timeActions({ action, canvasId, count }) {
  const surface = document.querySelector(".surface");
  const box = surface.getBoundingClientRect();
  const pointer = (type, step) =>
    surface.dispatchEvent(
      new PointerEvent(type, {
        pointerId: 1,
        clientX: box.left + 100 + 4 * step,
        clientY: box.top + 150 + step,
      }),
    );
  const frame = () => new Promise(requestAnimationFrame);
  const actions = {
    drag: (step) => pointer("pointermove", step + 2),
    // Changing the unit repaints the ground at once; a zoom would first wait for the gesture to rest.
    repaint: (step) =>
      Object.assign(document.querySelectorAll("header select")[1], {
        value: step % 2 ? "dms" : "degrees",
      }).dispatchEvent(new Event("change")),
  };
  let painted = () => {};
  const context = document.getElementById(canvasId).getContext("2d");
  context.clearRect = (...rest) => {
    CanvasRenderingContext2D.prototype.clearRect.apply(context, rest);
    // After the task that paints, and the redraw of the tables in it.
    scheduler.postTask(() => painted(), { priority: "user-blocking" });
  };
  surface.setPointerCapture = () => {};
  const grab =
    action === "pan" ? ["pointerdown"] : action === "drag" ? ["pointerdown", "pointerup", "pointerdown"] : [];
  for (const type of grab)
    await frame()
      .then(() => pointer(type, 0))
      .then(frame);
  const times = [];
  for (let step = 0; step < count; step++) {
    await (action === "pan" ? undefined : new Promise((resolve) => setTimeout(resolve, 60)));
    const start = performance.now();
    const done = action === "pan" ? frame() : new Promise((resolve) => (painted = resolve));
    (actions[action] ?? actions.drag)(step);
    await done;
    times.push(performance.now() - start);
  }
  return times;
}

/** The page with this network and tab open, once its background work is over. */
export async function openNetwork(browser, site, text, tab) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, locale: "en-GB" });
  await page.goto(site.url);
  await page
    .locator("#file")
    .setInputFiles({ name: "network.txt", mimeType: "text/plain", buffer: Buffer.from(text) });
  await page.locator(`#tab-${tab}`).click();
  await page.waitForTimeout(5000);
  return page;
}

export async function frameTimes(browser, site) {
  const cases = [
    ["Dragging the start to five repainted paths", example("ellipsoid"), "drag", "paths"],
    ["Contours of Φ", example("ellipsoid"), "repaint", "ground"],
    ["Between frames while panning 10,000 points", generate({ family: "grid", size: 100 }), "pan", "drawing"],
  ];
  const results = [];
  for (const [name, text, action, canvasId] of cases) {
    const page = await openNetwork(browser, site, text, "results");
    results.push([name, await page.evaluate(timeActions, { action, canvasId, count: 82 })]);
    await page.close();
  }
  return results;
}
