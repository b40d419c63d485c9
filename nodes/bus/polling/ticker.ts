/**
 * Calls `tick` now and at each whole number of intervals from now. It keeps to the monotonic clock, so neither slow
 * ticks nor a change of the wall clock shift it, and a tick that was missed is not made up for.
 */
export function startTicker(interval: number, tick: () => void): () => void {
  const origin = performance.now();
  let count = 0;
  let timer = setTimeout(fire, 0);

  function fire(): void {
    const elapsed = performance.now() - origin;
    count = Math.max(count + 1, Math.floor(elapsed / interval) + 1);
    timer = setTimeout(fire, Math.ceil(count * interval - elapsed));
    tick();
  }

  return () => clearTimeout(timer);
}
