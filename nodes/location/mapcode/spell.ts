/* From a code to its text, two characters at a time. */
import { lazy } from "../../core/lazy";
import { BASE, SYMBOLS } from "./numbering";
import type { Code } from "./rectangle";
import { addVowels } from "./vowels";

const PAIR = 31 * 31;

const pieces = lazy(() => {
  const singles = SYMBOLS.slice(0, BASE).split("");
  const pairs = singles.flatMap((first) => singles.map((second) => first + second));
  return { singles, pairs, dotSingles: singles.map((text) => `.${text}`), dotPairs: pairs.map((text) => `.${text}`) };
});

function at(texts: readonly string[], value: number): string {
  return texts[value | 0] as string;
}

export function spell({ prefix, prefixLength, postfix, postfixLength }: Code): string {
  const { singles, pairs, dotSingles, dotPairs } = pieces();
  let text = at(pairs, prefix % PAIR);
  if (prefixLength > 2) text = at(prefixLength === 3 ? singles : pairs, ((prefix / PAIR) | 0) % PAIR) + text;
  if (prefixLength > 4) text = at(singles, prefix / (PAIR * PAIR)) + text;
  const last = postfix % PAIR;
  if (postfixLength === 2) text += at(dotPairs, last);
  else text += at(postfixLength === 3 ? dotSingles : dotPairs, postfix / PAIR) + at(pairs, last);
  // Only a code that ends in two digits can be all digits.
  return last < 10 * 31 && last % 31 < 10 ? addVowels(text) : text;
}
