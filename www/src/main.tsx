import { mathFont } from "korrelat";
import { render } from "preact";
import { App } from "./App.tsx";
import { isSingleFile, loadFilesModule, loadModule } from "./solver/module.ts";
import { restoreWork } from "./state/session.ts";
import { startSolving } from "./state/solution.ts";
import { t } from "./strings/index.ts";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/tables.css";
import "./styles/review.css";

async function start(root: HTMLElement): Promise<void> {
  try {
    await loadModule();
  } catch (cause) {
    root.textContent = t("cannotStart", { cause: String(cause) });
    // index.html answers this as it does a missing script: with one reload.
    root.dispatchEvent(new Event("error"));
    return;
  }
  // Without a maths font a browser draws no root signs or tall brackets.
  document.fonts.add(new FontFace("Korrelat Math", new Uint8Array(mathFont())));
  await restoreWork();
  startSolving();
  root.replaceChildren();
  render(<App />, root);
  // What follows fetches everything for use offline, so it waits until the first view has had the line to itself.
  await new Promise((resolve) => setTimeout(resolve, 3000));
  await loadFilesModule();
  if (!isSingleFile && "serviceWorker" in navigator)
    await navigator.serviceWorker.register("./service-worker.js").catch(() => undefined);
}

void start(document.getElementById("app") ?? document.body);
