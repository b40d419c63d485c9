/* The stored tables, which .tools/mapcode-tables.mjs writes. Coordinates in them are in millionths of a degree. */
import { lazy } from "../../core/lazy";

export type Corners = readonly [west: number, south: number, east: number, north: number];

type TerritoryRow = readonly [code: string, aliases: readonly string[], name: string, encompassing: Corners];

type Style = readonly [
  prefixLength: number,
  postfixLength: number,
  recType: number,
  recLetter: string,
  isNameless: number,
  isNonEncoding: number,
  isSpecialShape: number,
];

/** From the south-west corner of the encompassing rectangle. `style` is an index. */
type PackedRectangle = [east: number, north: number, width: number, height: number, smartDiv: number, style: number];

/** A territory rectangle, under the names of B 1.1. */
export interface RectangleRecord {
  readonly corners: Corners;
  readonly prefixLength: number;
  readonly postfixLength: number;
  readonly recType: number;
  readonly recLetter: string;
  readonly smartDiv: number;
  readonly isNameless: boolean;
  readonly isNonEncoding: boolean;
  readonly isSpecialShape: boolean;
}

export const territoryRows = lazy(
  () => (require("./data/territories.json") as { territories: readonly TerritoryRow[] }).territories,
);

/** Each alphabet's signs for 0 to 9 and A to Z. */
export const alphabetRows = lazy(
  () => (require("./data/alphabets.json") as { alphabets: readonly [name: string, signs: string][] }).alphabets,
);

/** One text per territory: its rectangles between commas, each as numbers in base 36. */
const rectangleTable = lazy(
  () => require("./data/rectangles.json") as { styles: readonly Style[]; rectangles: readonly string[] },
);

/** `| 0` makes it an integer to V8 too. One double among a field's values would slow the arithmetic on them all. */
function readInteger(text: string): number {
  return parseInt(text, 36) | 0;
}

/** Unpacks the rectangles of one territory, in order. */
export function rectangleRecords(territory: number): RectangleRecord[] {
  const { styles, rectangles } = rectangleTable();
  const [, , , [left, bottom]] = territoryRows()[territory] as TerritoryRow;
  return (rectangles[territory] as string).split(",").map((text) => {
    const [x, y, width, height, smartDiv, style] = text.split(" ").map(readInteger) as PackedRectangle;
    const [prefixLength, postfixLength, recType, recLetter, nameless, nonEncoding, special] = styles[style] as Style;
    return {
      corners: [left + x, bottom + y, left + x + width, bottom + y + height],
      prefixLength,
      postfixLength,
      recType,
      recLetter,
      smartDiv,
      isNameless: nameless === 1,
      isNonEncoding: nonEncoding === 1,
      isSpecialShape: special === 1,
    };
  });
}
