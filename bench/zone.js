// A generated flat network, moved into a Gauss–Krüger zone, from 100 km east of its meridian.

const [NORTH, EAST, MERIDIAN, RADIUS] = [6_100_000, 600_000, 500_000, 6_385_000];

/** Its distances become geodesics. With a `height` for every point, they are measured on the ground there. */
export function inZone(text, height) {
  const scales = new Map();
  const rows = {
    "[points]": ([name, x, y, ...role]) => {
      const east = EAST + Number(y);
      scales.set(name, 1 + ((east - MERIDIAN) / RADIUS) ** 2 / 2);
      return [name, (NORTH + Number(x)).toFixed(3), east.toFixed(3), height ?? "", ...role];
    },
    "[distances]": ([from, to, value]) => {
      const geodesic = Number(value) / ((scales.get(from) + scales.get(to)) / 2);
      return [from, to, (geodesic * (1 + (height ?? 0) / RADIUS)).toFixed(4)];
    },
  };
  let section = "";
  const lines = text.split("\n").map((line) => {
    if (line.startsWith("[")) section = line;
    else if (line && Object.hasOwn(rows, section)) return rows[section](line.split(/\s+/)).join(" ");
    return line;
  });
  const distances = height === undefined ? "ellipsoid" : "ground";
  return ["ellipsoid Krasovsky", "projection gauss-kruger 5", `distances ${distances}`, ...lines].join("\n");
}
