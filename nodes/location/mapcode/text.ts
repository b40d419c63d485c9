/* Chapter 1: reading a mapcode's text. */
import { FieldstationError, show } from "../../core/errors";
import { rearrangingLetters, toRoman, untangle } from "./alphabets";
import { MAX_PRECISION } from "./extension";
import { BASE, SYMBOLS, symbolValue } from "./numbering";
import { looksRearranged, restore } from "./rearrange";
import type { Code } from "./rectangle";
import { addVowels, isAllDigits, removeVowels } from "./vowels";

/** A full mapcode has under 30 characters. The rest is room for white space. */
const MAX_LENGTH = 200;

const DOT = ".".charCodeAt(0);
const HYPHEN = "-".charCodeAt(0);

export interface Mapcode extends Code {
  /** As it was spelt, in Latin capitals. It is empty if none was given. */
  readonly territory: string;
  /** From `start` on, the proper mapcode and its extension as the encoder writes them in Latin letters. */
  readonly text: string;
  readonly start: number;
  readonly extension: string;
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

/** 1.3: brings any text to the plain form, except that a code with vowels comes out as its digits. */
function normalise(text: string): string {
  const joined = untangle(text)
    .trim()
    .replace(/\s*-\s*/g, "-");
  const [, territory, written, extension] = PARTS.exec(joined) ?? [];
  if (written === undefined) {
    throw malformed(
      text,
      'must be a territory, a space and a code with one dot, such as "NLD 49.4V" or "NLD 49.4V-K2"',
    );
  }
  const proper = readProper(written, text);
  if (!/^(?:\w{2,4}\.\w{2,4}|\w{5}\.\w{4})$/.test(proper)) {
    throw malformed(text, "must have 2 to 4 characters on each side of its dot, or 5 and 4 if it is international");
  }
  const before = territory === undefined ? "" : `${toRoman(territory)} `;
  return before + proper + (extension === undefined ? "" : `-${readExtension(extension, text)}`);
}

const SYMBOL = `[${SYMBOLS.slice(0, BASE)}]`;

/** Text as the encoder writes it in Latin letters, with no vowel. Most input is so, and needs no more checks. */
const PLAIN = new RegExp(
  [
    "^(?:[A-Z]{3} |[A-Z]{2}-[A-Z]{2,3} )?", // the territory
    "(?=[0-9.]*[A-Z])", // a letter before any extension
    `(?:${SYMBOL}{2,4}[.]${SYMBOL}{2,4}|${SYMBOL}{5}[.]${SYMBOL}{4})`, // national or international
    `(?:-(?:(?!Z)${SYMBOL}){1,${MAX_PRECISION}})?$`, // the extension
  ].join(""),
);

export function parse(text: string): Mapcode {
  if (typeof text !== "string") {
    throw new FieldstationError("INVALID_INPUT", `A mapcode is text such as "NLD 49.4V", not ${show(text)}`);
  }
  if (text.length > MAX_LENGTH) {
    throw new FieldstationError(
      "LIMIT_EXCEEDED",
      `A mapcode may have ${MAX_LENGTH} characters, but this has ${text.length}`,
    );
  }
  const isPlain = PLAIN.test(text);
  const plain = isPlain ? text : normalise(text);
  const start = plain.indexOf(" ") + 1;
  let position = start;
  let prefix = 0;
  for (; plain.charCodeAt(position) !== DOT; position++) prefix = prefix * 31 + symbolValue(plain.charCodeAt(position));
  const dot = position++;
  let postfix = 0;
  for (; position < plain.length && plain.charCodeAt(position) !== HYPHEN; position++) {
    postfix = postfix * 31 + symbolValue(plain.charCodeAt(position));
  }
  return {
    territory: start === 0 ? "" : plain.slice(0, start - 1),
    text: isPlain ? plain : plain.slice(0, start) + addVowels(plain.slice(start, position)) + plain.slice(position),
    start,
    prefix,
    prefixLength: dot - start,
    postfix,
    postfixLength: position - dot - 1,
    extension: position < plain.length ? plain.slice(position + 1) : "",
  };
}
