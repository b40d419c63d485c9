/* B 2.1 and B 3.2: the prefix names a block of the rectangle, and the postfix a cell of the block. */
import { MICRO_X, MICRO_Y, eastOf, type Point } from "./geometry";
import {
  SYMBOLS,
  capacity,
  columnPlace,
  stripNumber,
  stripPlace,
  swapMiddle,
  tripleNumber,
  triplePlace,
} from "./numbering";
import { Rectangle, type GridCell } from "./rectangle";
import type { RectangleRecord } from "./tables";

/** `xside` and `yside` of B 1.2: the grid that a number of characters can name. */
const COLUMNS = [0, 5, 31, 168, 961, 5208];
const ROWS = [0, 6, 31, 176, 961, 5456];

export class GridRectangle extends Rectangle {
  readonly #blockColumns: number;
  readonly #blockRows: number;
  readonly #blockWidth: number;
  readonly #blockHeight: number;
  readonly #inStrips: boolean;
  readonly #swapsBlock: boolean;
  readonly #cellCharacters: number;
  readonly #cellRows: number;
  readonly #cellWidth: number;
  readonly #cellHeight: number;

  constructor(record: RectangleRecord) {
    const { corners, prefixLength, recLetter, smartDiv } = record;
    // The tables give 2.1 for a grid of 2.2 that covers a capital.
    const postfixLength = Math.max(record.postfixLength, 2);
    const count = capacity(prefixLength + postfixLength);
    const first = recLetter ? SYMBOLS.indexOf(recLetter) * count : 0;
    super(record, { prefixLength: recLetter.length + prefixLength, postfixLength, first, end: first + count });

    // A block takes two characters at least, even where the dot comes after one.
    const blockCharacters = Math.max(prefixLength, 2);
    this.#blockRows = smartDiv === 1 ? (ROWS[blockCharacters] as number) : smartDiv;
    this.#blockColumns =
      smartDiv === 1 ? (COLUMNS[blockCharacters] as number) : Math.floor(capacity(blockCharacters) / smartDiv);
    this.#inStrips = blockCharacters > 2 && this.#blockColumns !== this.#blockRows;
    this.#swapsBlock = blockCharacters === 4 && !this.#inStrips;
    this.#cellCharacters = prefixLength + postfixLength - blockCharacters;
    this.#cellRows = ROWS[this.#cellCharacters] as number;

    const [west, south, east, north] = corners;
    const width = Math.ceil((east - west) / this.#blockColumns);
    const height = Math.ceil((north - south) / this.#blockRows);
    this.#blockWidth = width * MICRO_X;
    this.#blockHeight = height * MICRO_Y;
    this.#cellWidth = Math.ceil(width / (COLUMNS[this.#cellCharacters] as number)) * MICRO_X;
    this.#cellHeight = Math.ceil(height / this.#cellRows) * MICRO_Y;
  }

  valueAt(point: Point): number {
    const x = eastOf(this.box.west, point.x);
    const y = point.y - this.box.south;
    const across = (x / this.#blockWidth) | 0;
    const up = (y / this.#blockHeight) | 0;
    const column = ((x - across * this.#blockWidth) / this.#cellWidth) | 0;
    const row = this.#cellRows - 1 - (((y - up * this.#blockHeight) / this.#cellHeight) | 0);
    const block = this.#blockNumber(across, this.#blockRows - 1 - up);
    return this.codes.first + block * capacity(this.#cellCharacters) + this.#cellNumber(column, row);
  }

  #blockNumber(column: number, row: number): number {
    if (this.#inStrips) return stripNumber(column, row, this.#blockColumns, this.#blockRows);
    const number = column * this.#blockRows + row;
    return this.#swapsBlock ? swapMiddle(number) : number;
  }

  #cellNumber(column: number, row: number): number {
    if (this.#cellCharacters === 3) return tripleNumber(column, row);
    const number = column * this.#cellRows + row;
    return this.#cellCharacters === 4 ? swapMiddle(number) : number;
  }

  cellOf(value: number): GridCell | undefined {
    const perBlock = capacity(this.#cellCharacters);
    const block = ((value - this.codes.first) / perBlock) | 0;
    const cell = (value - this.codes.first - block * perBlock) | 0;
    const [across, down] = this.#inStrips
      ? stripPlace(block, this.#blockColumns, this.#blockRows)
      : columnPlace(this.#swapsBlock ? swapMiddle(block) : block, this.#blockRows);
    if (down >= this.#blockRows) return undefined;
    const [column, row] =
      this.#cellCharacters === 3
        ? triplePlace(cell)
        : columnPlace(this.#cellCharacters === 4 ? swapMiddle(cell) : cell, this.#cellRows);

    const left = this.box.west + across * this.#blockWidth;
    const bottom = this.box.south + (this.#blockRows - 1 - down) * this.#blockHeight;
    const west = left + column * this.#cellWidth;
    const south = bottom + (this.#cellRows - 1 - row) * this.#cellHeight;
    return {
      area: { west, south, east: west + this.#cellWidth, north: south + this.#cellHeight, southward: false },
      // Sizes are rounded up, so the last cells overhang their block, and the last blocks the rectangle.
      limit: {
        west: left,
        south: bottom,
        east: Math.min(left + this.#blockWidth, this.box.east),
        north: Math.min(bottom + this.#blockHeight, this.box.north),
      },
    };
  }
}
