// While the n slider moves, each frame does only what can be seen.

/** The slider is at rest after this long. It is over the interval of its playback. */
export const REST_MS = 150;

let movedAt = -Infinity;

export function noteSlide(): void {
  movedAt = performance.now();
}

export function hasSlidSince(time: number): boolean {
  return movedAt > time;
}

export function isSliding(): boolean {
  return hasSlidSince(performance.now() - REST_MS);
}
