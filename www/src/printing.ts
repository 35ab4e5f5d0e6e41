// Printing the page prints the report. An exercise, which has none, prints as it stands.

import { exportAs } from "korrelat";
import { isExercise } from "./state/document.ts";
import { hasResult, solvedText, stale, workingOptions } from "./state/solution.ts";

const ONLY_THE_REPORT = "body > :not(#printed) { display: none } #printed { display: block }";

/** The browser does not wait for a worker, so it is made here. */
function report(): Document | undefined {
  if (isExercise.value || !hasResult.value || stale.value) return undefined;
  try {
    const { content } = exportAs(solvedText.value, "report", workingOptions.value);
    return new DOMParser().parseFromString(content, "text/html");
  } catch {
    // The page itself shows why there is no report, and is printed in its place.
    return undefined;
  }
}

export function printReport(): void {
  const own = document.getElementById("printed") ? undefined : report();
  if (!own) return;
  const sheets = [...document.styleSheets];
  // The page has loaded the font already, and a second copy would come too late.
  const rules = own.querySelector("style")?.textContent.replace(/@font-face {[^}]*}/, "") ?? "";
  const style = Object.assign(document.createElement("style"), {
    media: "print",
    textContent: rules + ONLY_THE_REPORT,
  });
  const printed = Object.assign(document.createElement("div"), { id: "printed", hidden: true });
  printed.append(style, ...own.body.childNodes);
  document.body.append(printed);
  sheets.forEach(({ media }) => media.appendMedium("screen"));
  const restore = (): void => {
    printed.remove();
    sheets.forEach(({ media }) => media.deleteMedium("screen"));
  };
  addEventListener("afterprint", restore, { once: true });
}
