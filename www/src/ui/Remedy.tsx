// The one click that answers a message, where the library has named the likely cause.

import { edit, type Edit, type Message, type PointPlace, type Section } from "korrelat";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { applyEdit, text } from "../state/document.ts";
import { wantedLine } from "../state/focus.ts";
import { language } from "../state/preferences.ts";
import { checkedText, errors, result, warnings } from "../state/solution.ts";
import { cause, t } from "../strings/index.ts";

interface Offer {
  label: string;
  change: Edit;
}

function changesText(change: Edit): boolean {
  try {
    return edit(checkedText.value, change) !== checkedText.value;
  } catch {
    return false;
  }
}

/** Lengths and control disagree by a foot to a metre. If the lengths are in `unit` already, the control is at fault. */
function otherUnit(section: Section, unit: "feet" | "metres"): Offer | undefined {
  const controlUnit = unit === "feet" ? "metres" : "feet";
  const control: Section[] = section === "levelling" ? ["heights", "points"] : ["points"];
  const offers: Offer[] = [
    { label: t(`remedy.${unit}`), change: { action: "set-length-unit", section, unit } },
    ...control.map((list): Offer => ({
      label: t(`remedy.control.${controlUnit}`),
      change: { action: "set-length-unit", section: list, unit: controlUnit },
    })),
  ];
  return offers.find(({ change }) => changesText(change));
}

/** Blunders that were found together go together, for the rest fit only without them all. */
function leaveOut({ code, args, line }: Message): Offer | undefined {
  const blunders = [...errors.value, ...warnings.value].filter((own) => own.code === "blunder");
  if (line === undefined || (code !== "blunder" && blunders.some((own) => own.args.number === args.number)))
    return undefined;
  const together = blunders.filter((own) => own.args.numbers === args.numbers);
  return {
    label: together.length > 1 ? t("remedy.leaveOutAll", args) : t("remedy.leaveOut"),
    change: {
      action: "leave-out",
      lines: [...new Set([line, ...together.flatMap((own) => own.line ?? [])])],
    },
  };
}

/** Starting coordinates choose between two solutions that fit alike. */
function mirrorChoices({ points: names }: Message): Offer[] {
  const { mirrors = [], points = [] } = result.value ?? {};
  const named = new Set(names);
  const other = mirrors.find(
    (own) => own.points.length === named.size && own.points.every(({ name }) => named.has(name)),
  );
  if (!other) return [];
  const present = new Map(points.map((point) => [point.name, point]));
  const kept = other.points.map((place): PointPlace => {
    const axes = (["x", "y", "z", "latitude", "longitude", "height"] as const).filter(
      (axis) => place[axis] !== undefined,
    );
    return {
      name: place.name,
      ...Object.fromEntries(axes.map((axis) => [axis, present.get(place.name)?.[axis]])),
    };
  });
  return [
    { label: t("remedy.takeOther"), change: { action: "set-starts", points: other.points } },
    { label: t("remedy.keepThis"), change: { action: "set-starts", points: kept } },
  ];
}

/** Only the user knows a zone that is left blank. */
function addLines(lines = ""): Offer | undefined {
  const change: Edit = { action: "add-settings", lines };
  if (lines.includes("…") || !changesText(change)) return undefined;
  return { label: t("remedy.addLines", { lines }), change };
}

function remedyFor(message: Message): Offer | undefined {
  const { code, args, points, line } = message;
  const [name = "", section] = [args.name, args.section as Section];
  const [kept = "", dropped = ""] = points;
  switch (code) {
    case "unknown-point":
      return { label: t("remedy.listPoint", { name }), change: { action: "list-point", name } };
    case "swapped-axes":
      return { label: t("remedy.swapAxes"), change: { action: "swap-axes", points } };
    case "angle-reversed":
      if (line === undefined) return undefined;
      return { label: t("remedy.reverseAngle"), change: { action: "reverse-angles", line } };
    case "angles-other-side":
      return { label: t("remedy.reverseAngles"), change: { action: "reverse-angles" } };
    case "lengths-in-feet":
      return otherUnit(section, "feet");
    case "lengths-in-metres":
      return otherUnit(section, "metres");
    case "blunder":
    case "gross-misfit":
    case "far-beyond-sigma":
      return leaveOut(message);
    case "curvature-matters":
    case "looks-geocentric":
    case "fits-when-reduced":
      return addLines(args.lines);
    case "distances-unnamed":
      return addLines("distances ground");
    case "name-case":
    case "same-place":
      return { label: t("remedy.merge", { name: kept }), change: { action: "merge-points", kept, dropped } };
    default:
      return undefined;
  }
}

/** While points are still being listed, an unknown one is hardly a misspelling of another. */
export function needText(message: Message): string {
  return message.code === "unknown-point" ? t("pointUnlisted", message.args) : cause(message);
}

function apply(change: Edit, isByKeyboard: boolean): void {
  const before = text.value.split("\n");
  applyEdit(change);
  // The button is about to go, and would take the focus with it.
  const changed = text.value.split("\n").findIndex((line, index) => line !== before[index]);
  if (isByKeyboard && changed >= 0) wantedLine.value = { line: changed + 1 };
}

export function Remedy({ message }: { message: Message }): VNode {
  const remedy = useMemo(() => remedyFor(message), [message, checkedText.value, language.value]);
  const offers = message.code === "mirror-choice" ? mirrorChoices(message) : remedy ? [remedy] : [];
  return (
    <>
      {offers.map(({ label, change }) => (
        <button
          key={label}
          class="remedy"
          // A second click, before the message has gone, would swap things back.
          disabled={checkedText.value !== text.value}
          onClick={(event) => apply(change, event.detail === 0)}
        >
          {label}
        </button>
      ))}
    </>
  );
}
