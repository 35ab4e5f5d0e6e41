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

test("an instrument's file is read, and a damaged one is refused at its line", () => {
  const file = "110001+00000007 21.323+09000000 22.323+09000000 31..00+00010000 \n";
  const { points, warnings } = adjust(Buffer.from(file));
  assert.equal(points[1].y.toFixed(4), "10.0000");
  assert.match(warnings[0].message, /^Line 1: .*“ST1” is put at 0, 0, 0/);
  assert.throws(() => adjust(`${file}110002+00000008 21.323+090`), { code: "instrument-record", line: 2 });
});

test("the maths font is WOFF2", () => {
  assert.equal(Buffer.from(mathFont().subarray(0, 4)).toString(), "wOF2");
});
