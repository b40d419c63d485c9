import { SYMBOLS } from "./numbering";
import type { Code } from "./rectangle";
import { addVowels } from "./vowels";

const CHARACTERS = Uint8Array.from(SYMBOLS, (symbol) => symbol.charCodeAt(0));
const DOT = ".".charCodeAt(0);

/** The character code of one place of a number in base 31. Literal divisors compile to faster code than imported ones. */
function place(value: number, weight: number): number {
  return CHARACTERS[((value / weight) | 0) % 31] as number;
}

function endsInTwoDigits(value: number): boolean {
  return Math.max(value % 31, ((value / 31) | 0) % 31) < 10;
}

/** A code as text. Writing it at the longest length and cutting that down is much faster than joining characters. */
export function spell({ prefix, prefixLength, postfix, postfixLength }: Code): string {
  const padded = postfixLength === 4 ? postfix : postfix * (postfixLength === 3 ? 31 : 961);
  const text = String.fromCharCode(
    place(prefix, 923521),
    place(prefix, 29791),
    place(prefix, 961),
    place(prefix, 31),
    place(prefix, 1),
    DOT,
    place(padded, 29791),
    place(padded, 961),
    place(padded, 31),
    place(padded, 1),
  ).slice(5 - prefixLength, 6 + postfixLength);
  // Few codes pass this test, which is much quicker than a look at every character.
  return endsInTwoDigits(postfix) && endsInTwoDigits(prefix) ? addVowels(text) : text;
}
