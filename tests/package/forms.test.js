import assert from "node:assert/strict";
import { test } from "node:test";
import { adjust, example, exportAs, forms, mathFont, paste } from "./library.js";

test("a levelling network has its forms, with traces", () => {
  assert.deepEqual(adjust(example("levelling")).forms, ["levelling"]);
  const steps = forms(example("levelling"), { weightConstant: 10 });
  assert.deepEqual(
    steps.map(({ id }) => id),
    ["misclosures", "levelling", "heights"],
  );
  const { trace } = steps[1].tables[0].rows[0].find((cell) => cell.trace);
  assert.deepEqual(trace, { formula: String.raw`p_{1} = \frac{10}{2.1} = 4.76`, observations: [1] });
});

test("Word and Excel files come as bytes, and the library reads them itself", () => {
  for (const format of ["docx", "xlsx"]) {
    const { content, bytes } = exportAs(example("levelling"), format);
    assert.equal(content, "");
    assert.match(JSON.stringify(paste("", bytes).parts), /Rp1/);
  }
});

test("the maths font is WOFF2", () => {
  assert.equal(Buffer.from(mathFont().subarray(0, 4)).toString(), "wOF2");
});
