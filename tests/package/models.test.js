import assert from "node:assert/strict";
import { test } from "node:test";
import { adjust, assertPrinted, example, exportAs, isModel, paste, sweep, working } from "./library.js";

const LINE = {
  sigma: { y: 0.1 },
  data: {
    columns: ["x", "y"],
    rows: [
      [1, 2],
      [2, 4.1],
      [3, 5.9],
      [4, null],
    ],
  },
  unknowns: ["a", { name: "b", start: 2 }],
  equations: ["y = a + b * x"],
};

test("a model is taken as an object and as its text, and gives parameters", () => {
  const text = exportAs(LINE, "text").content;
  assert.deepEqual([isModel(text), isModel(example("levelling"))], [true, false]);
  for (const { parameters, model, mu, points } of [adjust(LINE), adjust(text)]) {
    assertPrinted(
      parameters.flatMap(({ value, sigma }) => [value, sigma]),
      "0.10000 0.18708 1.95000 0.08660",
    );
    assertPrinted([mu, model.rows[0].values[0].value], "1.22474 7.90000");
    assert.deepEqual(points, []);
  }
});

test("a pasted column is offered as a series, which a sweep takes from the median to the mean", () => {
  const [{ template, text }] = paste("", "10.1\n10.2\n10.9").models;
  assert.equal(template, "series");
  const { steps } = sweep(text, { from: 1, to: 2, step: 1 });
  assertPrinted(
    steps.map(({ results }) => results[0].value),
    "10.2000 10.4000",
  );
});

test("a failure names the unknown or the row", () => {
  assert.throws(() => adjust({ ...LINE, unknowns: ["a", "b", "c"] }), {
    code: "undetermined",
    message: /“c”/,
  });
  assert.throws(() => adjust({ ...LINE, equations: ["y = a + b / (x - 2)"] }), {
    code: "undefined-at-row",
    message: /At row 2/,
  });
});

test("a name stays text in the formulas and in the report", () => {
  const model = {
    measurements: [{ name: "a", value: 2, sigma: 0.1 }],
    functions: [{ name: String.raw`"<img src>\href"`, expression: "a^2" }],
  };
  assert.match(exportAs(model, "report").content, /&lt;img/);
  assert.doesNotMatch(exportAs(model, "report").content, /<img/);
  const formulas = working(model).flatMap(({ formulas, worked }) => [...formulas, ...worked]);
  assert.match(JSON.stringify(formulas), /img/);
  assert.doesNotMatch(JSON.stringify(formulas), /<img|\\href/);
});
