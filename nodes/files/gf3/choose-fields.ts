/* Chooses the field, the scale and the dummy value that hold a parameter's values exactly, in the fewest columns. */
import { tidy } from "../../core/values";
import { decimalsOf, shift, splitDecimal } from "./decimal";
import type { Cell, Parameter } from "./model";
import { STEP, type Steps } from "./steps";

/** A parameter with its value in each data cycle. */
export interface Filled {
  readonly parameter: Parameter & { readonly decimals?: number };
  readonly cells: readonly Cell[];
}

type Naming = Pick<Parameter, "code" | "discriminator" | "label">;

/** What a Fortran INTEGER is sure to hold, and how often a dummy value can repeat its digit. */
const MAX_DIGITS = 9;
/** The smallest scale that eight columns hold is .0000001. */
const MAX_SCALE_DECIMALS = 7;
const MAX_REAL_WIDTH = 26;

export function plainField(naming: Naming, mode: "I" | "A", width: number, scale = 1): Parameter {
  return { ...naming, mode, width, dummy: null, scale, offset: 0 };
}

export function* textField(naming: Naming, cells: readonly Cell[]): Steps<Filled[]> {
  let width = 1;
  for (const [index, cell] of cells.entries()) {
    if (typeof cell === "string") width = Math.max(width, cell.length);
    if (index % STEP === 0) yield;
  }
  return [{ parameter: plainField(naming, "A", width), cells }];
}

function wholeDigits(size: number): number {
  const { digits, exponent } = splitDecimal(size);
  return Math.max(1, digits.length + exponent);
}

/** The fewest nines, and at least `least`, whose negative lies below every stored value. */
function ninesBelow(lowest: number, least: number): number {
  return Math.max(1, least, lowest < 0 ? wholeDigits(Math.ceil(-lowest) + 1) : 0);
}

/** An integer field with a scale, as 5.2.3.5 recommends; a real one for more digits; and EEEE for the widest ranges. */
export function* numberField(naming: Naming, cells: readonly Cell[]): Steps<Filled[]> {
  let [lowest, highest, decimals] = [0, 0, 0];
  for (const [index, cell] of cells.entries()) {
    if (index % STEP === 0) yield;
    if (typeof cell !== "number") continue;
    lowest = Math.min(lowest, cell);
    highest = Math.max(highest, cell);
    // Most values have no more decimals than one before them, which is quicker to see than to count.
    if (decimals > MAX_SCALE_DECIMALS || Math.round(cell * 10 ** decimals) / 10 ** decimals !== cell) {
      decimals = Math.max(decimals, decimalsOf(cell));
    }
  }
  const digits = wholeDigits(Math.max(highest, -lowest));

  if (decimals <= MAX_SCALE_DECIMALS && digits + decimals <= MAX_DIGITS) {
    const nines = ninesBelow(shift(lowest, decimals), digits + decimals);
    const parameter = { ...plainField(naming, "I", nines + 1, shift(1, -decimals)), dummy: 1 - 10 ** nines };
    if (nines <= MAX_DIGITS) return [{ parameter, cells }];
  }
  const nines = ninesBelow(lowest, Math.min(digits, MAX_DIGITS));
  const width = Math.max(digits, nines) + decimals + 2;
  if (nines <= MAX_DIGITS && width <= MAX_REAL_WIDTH) {
    return [
      { parameter: { ...naming, mode: "F", width, decimals, dummy: 1 - 10 ** nines, scale: 1, offset: 0 }, cells },
    ];
  }
  return yield* withExponent(naming, cells);
}

function* withExponent(naming: Naming, cells: readonly Cell[]): Steps<Filled[]> {
  const exponents: number[] = [];
  const mantissas: Cell[] = [];
  for (const [index, cell] of cells.entries()) {
    if (index % STEP === 0) yield;
    const { digits, exponent } = splitDecimal(typeof cell === "number" ? Math.abs(cell) : 0);
    const power = digits.length + exponent - 1;
    exponents.push(power);
    if (typeof cell !== "number") mantissas.push(null);
    // Past 15 digits, two mantissas can be one double. Rounding up must not carry the largest value out of range.
    else
      mantissas.push(
        shift(shift(cell, -power), power) === cell || power === 308 ? shift(cell, -power) : tidy(shift(cell, -power)),
      );
  }
  const exponent = plainField({ code: "EEEE7XXN", discriminator: 0, label: "DECIMAL EXPONENT" }, "I", 4);
  return [{ parameter: exponent, cells: exponents }, ...(yield* numberField(naming, mantissas))];
}
