/* The geohash grid, as rows and columns. Clause numbers in this folder are those of CTA-5009. */
import { FieldstationError, show } from "../../core/errors";
import type { Bounds } from "../../core/position";
import { readNumber } from "../../core/values";

export const DEFAULT_LENGTH = 9;

/** Past this, a cell is too small for a double to name a point inside it. */
export const MAX_LENGTH = 20;

/** Up to this length, a row and a column each fit the 30 bits that JavaScript's integer operators handle best. */
export const SHORT_LENGTH = 12;

/** 7.4 */
const DIGITS = "0123456789bcdefghjkmnpqrstuvwxyz";

/** 7.2: the latitude code and the longitude code, counted from the south-west, in the grid of one length. */
export interface Square {
  readonly row: number;
  readonly column: number;
  readonly length: number;
}

export interface ReadOptions {
  /** Reads empty text as the whole Earth (7.5). Otherwise it is an error, since it is more often a missing value. */
  readonly allowEmpty?: boolean;
}

/** 8.2: the longitude has the odd bit. */
export const rowsAt = (length: number): number => 2 ** Math.floor(2.5 * length);
export const columnsAt = (length: number): number => 2 ** Math.ceil(2.5 * length);

/** 7.3: a digit's bits alternate. The first, third and fifth belong to one axis, and the other two to the other. */
const threeOf = (digit: number): number => ((digit >> 2) & 4) | ((digit >> 1) & 2) | (digit & 1);
const twoOf = (digit: number): number => ((digit >> 2) & 2) | ((digit >> 1) & 1);

/** A digit's character code, at `4 × its three bits + its two bits`. */
export const CHARACTERS = new Uint8Array(32);

/** Added in `BITS` for a capital letter. */
export const CAPITAL = 32;

/** The reverse of `CHARACTERS`, by ASCII code, with −1 for what is no digit. */
export const BITS = new Int8Array(128).fill(-1);

for (let digit = 0; digit < DIGITS.length; digit++) {
  const bits = 4 * threeOf(digit) + twoOf(digit);
  CHARACTERS[bits] = DIGITS.charCodeAt(digit);
  BITS[DIGITS.toUpperCase().charCodeAt(digit)] = bits + CAPITAL;
  BITS[DIGITS.charCodeAt(digit)] = bits;
}

export function readLength(length: unknown): number {
  return readNumber(length, "Length", { min: 1, max: MAX_LENGTH, integer: true });
}

/** Checks a geohash, and gives it in lower case (8.1). */
export function readHash(hash: unknown, { allowEmpty }: ReadOptions = {}): string {
  if (typeof hash !== "string") throw new FieldstationError("INVALID_INPUT", `A geohash is text, not ${show(hash)}`);
  if (hash === "" && !allowEmpty) {
    throw new FieldstationError("INVALID_INPUT", "The geohash is empty; to mean the whole Earth, allow an empty one");
  }
  if (hash.length > MAX_LENGTH) {
    throw new FieldstationError(
      "LIMIT_EXCEEDED",
      `A geohash may have ${MAX_LENGTH} characters, but ${show(hash)} has ${hash.length}`,
    );
  }
  for (let offset = 0; offset < hash.length; offset++) {
    if ((BITS[hash.charCodeAt(offset)] ?? -1) >= 0) continue;
    throw new FieldstationError(
      "MALFORMED",
      `Character ${offset + 1} of geohash ${show(hash)} must be a digit, or a letter other than a, i, l and o`,
      { offset },
    );
  }
  return hash.toLowerCase();
}

/**
 * 7.2, with no rounding: scaling by a power of two is exact, and the rest is done in whole numbers. The formula has no
 * cell for the north pole or for 180° E, so they go in the last one, whose edge they are.
 */
function indexOf(degrees: number, limit: bigint, cells: number): number {
  const index = (BigInt(Math.floor(degrees * cells)) + limit * BigInt(cells)) / (2n * limit);
  return Math.min(Number(index), cells - 1);
}

export function squareAt(lat: number, lon: number, length: number): Square {
  return { row: indexOf(lat, 90n, rowsAt(length)), column: indexOf(lon, 180n, columnsAt(length)), length };
}

/** 8.2. The hash must have been through `readHash`. */
export function squareOf(hash: string): Square {
  let row = 0;
  let column = 0;
  for (let offset = 0; offset < hash.length; offset++) {
    const bits = BITS[hash.charCodeAt(offset)] ?? 0;
    const [three, two] = [bits >> 2, bits & 3];
    [column, row] = offset % 2 === 0 ? [8 * column + three, 4 * row + two] : [4 * column + two, 8 * row + three];
  }
  return { row, column, length: hash.length };
}

/** 7.3 and 7.4 */
export function hashOf({ row, column, length }: Square): string {
  const codes: number[] = [];
  // The last digit takes three bits of the column when the length is odd; each digit before it changes sides.
  let [three, two] = length % 2 === 1 ? [column, row] : [row, column];
  while (codes.length < length) {
    codes.push(CHARACTERS[4 * (three % 8) + (two % 4)] ?? 0);
    [three, two] = [Math.floor(two / 4), Math.floor(three / 8)];
  }
  return String.fromCharCode(...codes.reverse());
}

/** 8.3. Counting from the middle of the grid leaves one product, which is exact up to 18 characters. */
export function boundsOf({ row, column, length }: Square): Bounds {
  const rows = rowsAt(length);
  const columns = columnsAt(length);
  return {
    south: (row - rows / 2) * (180 / rows),
    west: (column - columns / 2) * (360 / columns),
    north: (row + 1 - rows / 2) * (180 / rows),
    east: (column + 1 - columns / 2) * (360 / columns),
  };
}
