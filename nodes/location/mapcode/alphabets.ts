/* Appendix A: mapcodes in other scripts. */
import { FieldstationError, show } from "../../core/errors";
import { lazy } from "../../core/lazy";
import { rearrange } from "./rearrange";
import { alphabetRows } from "./tables";
import { addLeadingVowel, addVowels, removeVowels } from "./vowels";

export const ALPHABETS = [
  "roman",
  "amharic",
  "arabic",
  "armenian",
  "bengali",
  "burmese",
  "chinese",
  "cyrillic",
  "devanagari",
  "georgian",
  "greek",
  "gujarati",
  "gurmukhi",
  "hebrew",
  "kannada",
  "katakana",
  "khmer",
  "korean",
  "lao",
  "malayalam",
  "odia",
  "sinhalese",
  "tamil",
  "telugu",
  "thaana",
  "thai",
  "tibetan",
  "tifinagh",
] as const;

export type Alphabet = (typeof ALPHABETS)[number];

const REARRANGING: readonly string[] = ["arabic", "greek", "hebrew", "korean"] satisfies Alphabet[];

/** The order of the signs in the stored table. */
const ROMAN = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

const signsOf = lazy(() => new Map(alphabetRows()));

export function alphabetOption(given: unknown): Alphabet {
  if (given === undefined || given === "roman") return "roman";
  const wanted = typeof given === "string" ? given.toLowerCase() : given;
  const alphabet = ALPHABETS.find((name) => name === wanted);
  if (alphabet) return alphabet;
  throw new FieldstationError(
    "INVALID_INPUT",
    `Alphabet must be one of ${ALPHABETS.join(", ")}, but is ${show(given)}`,
  );
}

/** Writes a proper mapcode and its extension, as the encoder gives them, in another alphabet. */
export function toAlphabet(code: string, alphabet: Alphabet): string {
  const signs = signsOf().get(alphabet) as string;
  return code
    .replace(/^[^-]+/, (proper) => {
      if (!REARRANGING.includes(alphabet)) return proper;
      const rearranged = rearrange(removeVowels(proper));
      const usual = addVowels(rearranged);
      return alphabet === "greek" && /[EU]/.test(usual) ? addLeadingVowel(rearranged) : usual;
    })
    .replace(/[0-9A-Z]/g, (symbol) => signs.charAt(ROMAN.indexOf(symbol)));
}

interface Sign {
  readonly roman: string;
  readonly rearranges: boolean;
}

/** Every sign outside ASCII, in both cases where its script has two. */
const foreignSigns = lazy(() => {
  const found = new Map<string, Sign>();
  for (const [alphabet, signs] of alphabetRows()) {
    for (const [index, sign] of signs.split("").entries()) {
      if (ROMAN.includes(sign)) continue;
      const meaning = { roman: ROMAN.charAt(index), rearranges: REARRANGING.includes(alphabet) };
      found.set(sign, meaning).set(sign.toLowerCase(), meaning);
    }
  }
  // A sigma that ends a word has a small form of its own.
  return found.set("ς", found.get("Σ") as Sign);
});

/** Undoes what copying and pasting does to text: direction marks, other dashes, and Korean letters joined up. */
export function untangle(text: string): string {
  return text
    .replace(/\p{Bidi_Control}/gu, "")
    .replace(/\p{Dash}/gu, "-")
    .replace(/[가-힣]/g, (syllable) => syllable.normalize("NFD"));
}

/** Sign by sign, in upper case. What is no sign of any alphabet stays as it is. */
export function toRoman(text: string): string {
  return text.replace(
    /[^ -`]/g,
    (sign) => foreignSigns().get(sign)?.roman ?? (sign <= "z" ? sign.toUpperCase() : sign),
  );
}

/**
 * Whether the letters of a proper mapcode are of the alphabets that rearrange: `all`, `some` or `none`.
 * A Latin A, I or O does not count against `all`, as it reads the same either way (1.6).
 */
export function rearrangingLetters(proper: string): "all" | "some" | "none" {
  const letters = proper.replace(/[\d.AIO]/gi, "").split("");
  const count = letters.filter((sign) => foreignSigns().get(sign)?.rearranges).length;
  return count === 0 ? "none" : count === letters.length ? "all" : "some";
}
