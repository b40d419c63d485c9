/* The lines of the TTY protocol (2.2 and 2.3), each taken alone. */
import { MEASURES } from "../map";

export const TTY_ADDRESSES = 9;
export const VALUES_PER_LINE = 25;

export type Letter = "I" | "S" | "T" | "A" | "M" | "D" | "R";

/** A word in place of a number is null. */
export type Values = readonly (number | null)[];

/** `unitId` is undefined where the line names no sender. */
export type Line =
  | { readonly kind: "values"; readonly unitId: number | undefined; readonly first: number; readonly values: Values }
  | { readonly kind: "S" | "D"; readonly unitId: number; readonly text: string }
  | { readonly kind: "Ok" | "Err"; readonly unitId: number | undefined; readonly letter: string | undefined }
  | { readonly kind: "damaged" | "malformed" | "cut"; readonly unitId: number | undefined }
  | { readonly kind: "request" | "noise"; readonly unitId?: undefined };

/** 2.3.1: the exclusive or of all characters before the bracket. */
export function checksum(text: string): number {
  return Buffer.from(text, "latin1").reduce((sum, byte) => sum ^ byte, 0);
}

export function withChecksum(text: string): string {
  return `${text}[${checksum(text).toString(16).toUpperCase().padStart(2, "0")}]\r\n`;
}

const REQUEST = /^A[1-9](?:[ISAMDR]|T[PI][^[]*)$/;
const CONFIRMATION = /^(?<address>[1-9])?(?<letter>[ISTAMDR])?(?<word>Ok|Err)$/;
const CHECKSUM = /\[(?<sum>[0-9A-Fa-f]{1,2})\]$/;

/** Where a reply starts, after any noise. */
const START = /[1-9][ISD]|[1-9]?M_?\d\d|[1-9]?[TAMR]?(?:Ok|Err)/;
const RECORD = /^(?<address>[1-9])(?<letter>[SD])(?<text>.*)$/s;

/** 2.3.3 says that `Mxx` goes before a further line's values, but not where. These read it on either side of the head. */
const VALUE_LINES = [
  /^(?<address>[1-9])?I?M_?(?<index>\d\d)[;: ]?(?<list>[^I]*)$/,
  /^M_?(?<index>\d\d)[;: ]?(?<address>[1-9])I(?<list>.*)$/s,
  /^(?<address>[1-9])I(?<list>.*)$/s,
];

const NUMBER = /^ *[+-]?\d{1,39}(?:\.\d{1,20})? *$/;
const WORD = /^ *(?:Err(?:or)?|NaN|-+|\*+) *$/i;

function addressOf(digit: string | undefined): number | undefined {
  return digit === undefined ? undefined : Number(digit);
}

/** Two faults can cancel in this checksum, and a lost separator would shift all later values. So any oddity fails. */
function readValues(content: string): Line {
  const groups = VALUE_LINES.map((form) => form.exec(content)?.groups).find((found) => found !== undefined);
  const unitId = addressOf(groups?.address ?? /^[1-9]/.exec(content)?.[0]);
  const fields = groups?.list?.replace(/;$/, "").split(";") ?? [];
  const first = Number(groups?.index ?? 0);
  const fits = fields.length > 0 && fields.length <= VALUES_PER_LINE && first + fields.length <= MEASURES;
  if (!fits || !fields.every((field) => NUMBER.test(field) || WORD.test(field))) return { kind: "malformed", unitId };
  const values = fields.map((field) => (NUMBER.test(field) ? Number(field) + 0 : null));
  return { kind: "values", unitId, first, values };
}

/** Reads one line, without its end. */
export function readLine(whole: string): Line {
  if (REQUEST.test(whole)) return { kind: "request" };
  const start = whole.search(START);
  if (start < 0) return { kind: "noise" };
  const sealed = CHECKSUM.exec(whole);
  const content = whole.slice(start, sealed?.index);
  const sender = addressOf(/^[1-9]/.exec(content)?.[0]);
  if (sealed && parseInt(sealed.groups?.sum ?? "", 16) !== checksum(content))
    return { kind: "damaged", unitId: sender };

  // 2.3.1 promises a checksum only with data.
  const confirmation = CONFIRMATION.exec(content)?.groups;
  if (confirmation) {
    return { kind: confirmation.word === "Ok" ? "Ok" : "Err", unitId: sender, letter: confirmation.letter };
  }
  if (!sealed) return { kind: "cut", unitId: sender };
  const record = RECORD.exec(content)?.groups;
  if (!record) return readValues(content);
  return { kind: record.letter === "S" ? "S" : "D", unitId: Number(record.address), text: record.text ?? "" };
}
