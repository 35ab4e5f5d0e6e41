// While the n slider moves, each frame does only what can be seen.

/** The slider is at rest after this long. It is over the interval of its playback. */
export const REST_MS = 150;

let restsAt = 0;

export function noteSlide(): void {
  restsAt = performance.now() + REST_MS;
}

export function isSliding(): boolean {
  return performance.now() < restsAt;
}
