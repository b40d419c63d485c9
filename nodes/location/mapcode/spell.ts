import { SYMBOLS } from "./numbering";
import type { Code } from "./rectangle";
import { addVowels } from "./vowels";

const DOT = ".".charCodeAt(0);

/** For each value of two characters, their codes: the first in the high byte, and the second in the low one. */
const PAIRS = Uint16Array.from(
  { length: 961 },
  (_, value) => (SYMBOLS.charCodeAt(Math.floor(value / 31)) << 8) | SYMBOLS.charCodeAt(value % 31),
);

/** In each byte of a pair, the bit that ASCII sets for a letter and not for a digit. */
const LETTER_BITS = 0x4040;

/** A code as text. Writing it at the longest length and cutting that down is much faster than joining characters. */
export function spell({ prefix, prefixLength, postfix, postfixLength }: Code): string {
  // `>>> 0` lets the divisions be done in integers. From `a` to `e`, these are the pairs of `abbcc.ddee`.
  const before = prefix >>> 0;
  const after = (postfix * (postfixLength === 4 ? 1 : postfixLength === 3 ? 31 : 961)) >>> 0;
  const a = PAIRS[(before / 923521) >>> 0] as number;
  const b = PAIRS[((before / 961) >>> 0) % 961] as number;
  const c = PAIRS[before % 961] as number;
  const d = PAIRS[(after / 961) >>> 0] as number;
  const e = PAIRS[after % 961] as number;
  const longest = String.fromCharCode(a & 255, b >> 8, b & 255, c >> 8, c & 255, DOT, d >> 8, d & 255, e >> 8, e & 255);
  const text = longest.slice(5 - prefixLength, 6 + postfixLength);
  return (a | b | c | d | e) & LETTER_BITS ? text : addVowels(text);
}
