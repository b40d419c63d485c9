/*
 * In Greek, Hebrew, Arabic and Korean, three letters in a row can spell a word. Release 2 therefore takes the third
 * character out of such a code, and writes its value as digits among the rest. The code grows by one character.
 * The standard does not describe this; the table fits the output of `mapcode -a`.
 */
import { BASE, SYMBOLS } from "./numbering";

interface Rearrangement {
  /** The code before and after. A small letter stays, `X` and `Y` are taken out, and `#` is a digit of their value. */
  readonly plain: string;
  readonly rearranged: string;
  /** Added to the value, so that codes of several shapes can share one rearranged shape. */
  readonly offset: number;
  /** Whether the value is written in eights, with each digit raised by two. */
  readonly octal?: true;
}

const REARRANGEMENTS: readonly Rearrangement[] = [
  { plain: "ab.Xc", rearranged: "ab.##c", offset: 0, octal: true },
  { plain: "ab.Xcd", rearranged: "ab.##cd", offset: 0, octal: true },
  { plain: "abX.cd", rearranged: "ab.##cd", offset: 32, octal: true },
  { plain: "ab.Xcde", rearranged: "ab#.c#de", offset: 7 },
  { plain: "abX.cde", rearranged: "ab#.c#de", offset: 38 },
  { plain: "abXc.de", rearranged: "ab#.c#de", offset: 69 },
  { plain: "abX.cdef", rearranged: "ab#.cd#ef", offset: 0, octal: true },
  { plain: "abXc.def", rearranged: "ab#.cd#ef", offset: 32, octal: true },
  { plain: "abXc.defY", rearranged: "ab#c.#de#f", offset: 39 },
  { plain: "abXcd.efgY", rearranged: "ab#cd.#ef#g", offset: 39 },
];

function hasShape(proper: string, pattern: string): boolean {
  return proper.length === pattern.length && proper.indexOf(".") === pattern.indexOf(".");
}

/** The characters of a code that stand where a pattern has a mark. */
function pick(proper: string, pattern: string, mark: RegExp): string[] {
  return proper.split("").filter((_, index) => mark.test(pattern.charAt(index)));
}

/** Moves a code from one pattern to another, with `inserted` in the places that the first does not fill. */
function move(proper: string, from: string, to: string, inserted: string): string {
  let next = 0;
  return to.replace(/[^.]/g, (mark) =>
    from.includes(mark) ? proper.charAt(from.indexOf(mark)) : inserted.charAt(next++),
  );
}

/** Whether a code has a shape that rearranging gives. */
export function looksRearranged(proper: string): boolean {
  return REARRANGEMENTS.some(({ rearranged }) => hasShape(proper, rearranged));
}

/** Takes a proper mapcode without vowels. One whose shape looks rearranged must be, whatever its letters. */
export function rearrange(proper: string): string {
  const rule = REARRANGEMENTS.find(({ plain }) => hasShape(proper, plain));
  if (!rule || !(looksRearranged(proper) || /[A-Z]{3}/.test(proper.replace(".", "")))) return proper;
  const taken = pick(proper, rule.plain, /[XY]/);
  const value = rule.offset + taken.reduce((sum, symbol) => sum * BASE + SYMBOLS.indexOf(symbol), 0);
  const digits = rule.octal ? Number(value.toString(8)) + 22 : value;
  return move(proper, rule.plain, rule.rearranged, String(digits).padStart(taken.length + 1, "0"));
}

/** Undoes `rearrange`. It gives nothing for a code that has a rearranged shape without the digits to match. */
export function restore(proper: string): string | undefined {
  if (!looksRearranged(proper)) return proper;
  for (const { plain, rearranged, offset, octal } of REARRANGEMENTS) {
    if (!hasShape(proper, rearranged)) continue;
    const digits = pick(proper, rearranged, /#/).join("");
    if (!(octal ? /^[2-9]+$/ : /^\d+$/).test(digits)) return undefined;
    const value = (octal ? parseInt(String(Number(digits) - 22), 8) : Number(digits)) - offset;
    const taken = plain.includes("Y") ? [Math.floor(value / BASE), value % BASE] : [value];
    if (taken.some((part) => part < 0 || part >= BASE)) continue;
    return move(proper, rearranged, plain, taken.map((part) => SYMBOLS.charAt(part)).join(""));
  }
  return undefined;
}
