// Long tables for typed models. Their errors come from a fixed sequence, so every run fits the same numbers.

function errors() {
  let state = 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  return () => 0.02 * (uniform() + uniform() + uniform());
}

function table(header, count, row) {
  const error = errors();
  const rows = Array.from({ length: count }, (_, index) =>
    row(index / count, error)
      .map((value) => value.toFixed(4))
      .join(" "),
  );
  return `[data]\n${header}\n${rows.join("\n")}\n`;
}

export const line = (count) =>
  table("x y", count, (part, error) => [1000 * part, 2 + 30 * part + error()]) +
  "[unknowns]\na\nb\n[equations]\ny = a + b * x\n";

export const circle = (count) =>
  "sigma x y 0.01\n" +
  table("x y", count, (part, error) => [
    6_148_000 + 40 * Math.cos(2 * Math.PI * part) + error(),
    5_614_000 + 40 * Math.sin(2 * Math.PI * part) + error(),
  ]) +
  "[unknowns]\nx0 6148001\ny0 5614001\nr 39\n[equations]\n(x - x0)^2 + (y - y0)^2 = r^2\n";
