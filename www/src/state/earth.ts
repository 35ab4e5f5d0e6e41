// The kind of coordinates that the points of a network on the Earth are shown in.

import { signal } from "@preact/signals";
import type { CoordinateKind } from "korrelat";
import { documentId } from "./document.ts";

export const COORDINATE_KINDS = ["grid", "geographic", "geocentric"] as const;

/** Undefined for the kind that the text has. */
export const shownCoordinates = signal<CoordinateKind | undefined>(undefined);
documentId.subscribe(() => (shownCoordinates.value = undefined));
