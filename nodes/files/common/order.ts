import type { LongList } from "./long-list";
import type { Pacer } from "./pace";

/** How many steps are taken between two looks at the clock, less one. */
const STRIDE = 0x3fff;

/** The indexes of times in order, with equal times as they came. It is a merge sort because the built-in cannot pause. */
export async function orderOf(times: LongList<number>, pacer: Pacer): Promise<Uint32Array> {
  const count = times.length;
  const timeOf = (index = 0): number => times.get(index);
  let from = new Uint32Array(count);
  let sorted = true;
  for (let at = 1; at < count; at++) {
    from[at] = at;
    sorted &&= timeOf(at - 1) <= timeOf(at);
    if ((at & STRIDE) === 0) await pacer.pause();
  }
  if (sorted) return from;

  let to = new Uint32Array(count);
  for (let width = 1; width < count; width *= 2) {
    for (let start = 0; start < count; start += 2 * width) {
      const middle = Math.min(start + width, count);
      const end = Math.min(middle + width, count);
      for (let at = start, left = start, right = middle; at < end; at++) {
        const leftFirst = right === end || (left < middle && timeOf(from[left]) <= timeOf(from[right]));
        to[at] = from[leftFirst ? left++ : right++] ?? 0;
        if ((at & STRIDE) === 0) await pacer.pause();
      }
    }
    [from, to] = [to, from];
  }
  return from;
}
