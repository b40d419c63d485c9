/* Chapter 1: a mapcode as text. */
import { FieldstationError, show } from "../../core/errors";
import { rearrangingLetters, toRoman, untangle } from "./alphabets";
import { MAX_PRECISION } from "./extension";
import { BASE, SYMBOLS, capacity } from "./numbering";
import { looksRearranged, restore } from "./rearrange";
import type { CodeRange } from "./rectangle";
import { addVowels, isAllDigits, removeVowels } from "./vowels";

/** The longest full mapcode has 26 characters. The rest is room for white space. */
const MAX_LENGTH = 200;

export interface Mapcode {
  /** As it was spelt, in Latin capitals. It is empty if none was given. */
  readonly territory: string;
  /** In Latin capitals, as the encoder writes it. */
  readonly proper: string;
  readonly prefixLength: number;
  readonly postfixLength: number;
  /** The characters of prefix and postfix together, as a number in base 31. */
  readonly value: number;
  readonly extension: string;
}

function spell(value: number, characters: number): string {
  let text = "";
  for (let rest = value; text.length < characters; rest = (rest / BASE) | 0) text = SYMBOLS.charAt(rest % BASE) + text;
  return text;
}

export function writeProper(value: number, { prefixLength, postfixLength }: CodeRange): string {
  const prefix = (value / capacity(postfixLength)) | 0;
  const postfix = (value - prefix * capacity(postfixLength)) | 0;
  return addVowels(`${spell(prefix, prefixLength)}.${spell(postfix, postfixLength)}`);
}

function malformed(text: string, fault: string): FieldstationError {
  return new FieldstationError("MALFORMED", `Mapcode ${show(text)} ${fault}`);
}

/** 1.6: I and O never occur, and so stand for 1 and 0. */
function readSymbols(part: string, text: string): string {
  const roman = toRoman(part).replaceAll("I", "1").replaceAll("O", "0");
  const stray = /[^0-9A-Z.]/u.exec(roman);
  if (stray) throw malformed(text, `holds ${show(stray[0])}, which is no letter or digit of a mapcode alphabet`);
  return roman;
}

/** Gives the proper mapcode in the 31 symbols alone: not rearranged, and with no vowel. */
function readProper(written: string, text: string): string {
  const roman = readSymbols(written, text);
  if (isAllDigits(roman)) throw malformed(text, "has digits alone, but every mapcode has a letter");
  const proper = removeVowels(roman);
  if (/[AEU]/.test(proper)) {
    throw malformed(text, "has a vowel out of place: A, E and U only stand for digits, in a code with no other letter");
  }
  const rearranging = looksRearranged(proper) ? rearrangingLetters(written) : "none";
  if (rearranging === "none") return proper;
  if (rearranging === "some") {
    throw new FieldstationError("AMBIGUOUS", `Mapcode ${show(text)} mixes alphabets that read it in different ways`);
  }
  const restored = restore(proper);
  if (restored === undefined) throw malformed(text, "lacks the digits that a code of its length has in its alphabet");
  return restored;
}

function readExtension(written: string, text: string): string {
  const extension = readSymbols(written, text);
  if (extension.length >= 1 && extension.length <= MAX_PRECISION && !/[AEUZ.]/.test(extension)) return extension;
  throw malformed(text, `must have 1 to ${MAX_PRECISION} characters after its hyphen, none of them A, E, U or Z`);
}

const PARTS = /^(?:([^\s.]+)\s+)?([^\s.-]+\.[^\s.-]+)(?:-(\S*))?$/;

/** 1.3. */
export function parse(text: string): Mapcode {
  if (typeof text !== "string") {
    throw new FieldstationError("INVALID_INPUT", `A mapcode is text such as "NLD 49.4V", not ${show(text)}`);
  }
  if (text.length > MAX_LENGTH) {
    throw new FieldstationError(
      "LIMIT_EXCEEDED",
      `A mapcode may have ${MAX_LENGTH} characters, but has ${text.length}`,
    );
  }
  const [, territory = "", written, extension] =
    PARTS.exec(
      untangle(text)
        .trim()
        .replace(/\s*-\s*/g, "-"),
    ) ?? [];
  if (written === undefined) {
    throw malformed(
      text,
      'must be a territory, a space and a code with one dot, such as "NLD 49.4V" or "NLD 49.4V-K2"',
    );
  }
  const proper = readProper(written, text);
  const prefixLength = proper.indexOf(".");
  const postfixLength = proper.length - prefixLength - 1;
  if (!/^(?:\w{2,4}\.\w{2,4}|\w{5}\.\w{4})$/.test(proper)) {
    throw malformed(text, "must have 2 to 4 characters on each side of its dot, or 5 and 4 if it is international");
  }
  let value = 0;
  for (const symbol of proper.replace(".", "")) value = value * BASE + SYMBOLS.indexOf(symbol);
  return {
    territory: toRoman(territory),
    proper: addVowels(proper),
    prefixLength,
    postfixLength,
    value,
    extension: extension === undefined ? "" : readExtension(extension, text),
  };
}
