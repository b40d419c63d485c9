/* 7.1: the ways to choose a length other than by naming it. */
import { FieldstationError, show } from "../../core/errors";
import { own, readNumber } from "../../core/values";
import { MAX_LENGTH, columnsAt, rowsAt } from "./grid";

/** How many of each unit make a degree. A degree of longitude is longest on the equator of WGS 84. */
const PER_DEGREE = { degrees: 1, metres: (6378137 * Math.PI) / 180 };

export type PrecisionUnit = keyof typeof PER_DEGREE;

const LENGTHS = Array.from({ length: MAX_LENGTH }, (_, index) => index + 1);

/** The table of 7.1: the shortest length at which a cell's centre is within `precision` of the point, on each axis. */
export function lengthForPrecision(precision: number, unit: PrecisionUnit = "degrees"): number {
  const perDegree = own(PER_DEGREE, unit);
  if (!perDegree) {
    throw new FieldstationError("INVALID_INPUT", `The unit must be degrees or metres, but is ${show(unit)}`);
  }
  const wanted = readNumber(precision, "Precision");
  // No cell is higher than it is wide, so the width decides.
  const length = LENGTHS.find((candidate) => (180 / columnsAt(candidate)) * perDegree <= wanted);
  if (length) return length;
  throw new FieldstationError(
    "OUT_OF_RANGE",
    `A precision of ${wanted} ${unit} is finer than a geohash of ${MAX_LENGTH} characters gives`,
  );
}

/** 7.1.1: the greatest length whose cells are no smaller than both ranges, in degrees. */
export function lengthForRanges(latRange: number, lonRange: number): number {
  const height = readNumber(latRange, "Latitude range", { min: 0, max: 45 });
  const width = readNumber(lonRange, "Longitude range", { min: 0, max: 45 });
  return LENGTHS.filter((length) => 180 / rowsAt(length) >= height && 360 / columnsAt(length) >= width).length;
}
