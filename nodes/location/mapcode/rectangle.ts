import { toBox, type Area, type Box, type Point } from "./geometry";
import type { RectangleRecord } from "./tables";

/** The codes that a rectangle has: their lengths as they are written, and the range of their values in base 31. */
export interface CodeRange {
  readonly prefixLength: number;
  readonly postfixLength: number;
  readonly first: number;
  /** One past the last. */
  readonly end: number;
}

/** A cell at its full size, which an extension divides, and the limit past which it belongs to a neighbour. */
export interface GridCell {
  readonly area: Area;
  readonly limit: Box;
}

/** A territory rectangle: a box cut into cells, each of which has a number. Its three kinds differ in how. */
export abstract class Rectangle {
  readonly box: Box;
  readonly codes: CodeRange;
  /** Its codes are valid only where the territory has an encoding rectangle too. */
  readonly isNonEncoding: boolean;

  constructor(record: RectangleRecord, codes: CodeRange) {
    this.box = toBox(record.corners);
    this.codes = codes;
    this.isNonEncoding = record.isNonEncoding;
  }

  /** The value of the code for a point in the box. */
  abstract valueAt(point: Point): number;

  /** The cell of a value in the range of codes, unless that value is a spare one. */
  abstract cellOf(value: number): GridCell | undefined;
}
