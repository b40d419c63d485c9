/* B 3.1.3: which rectangles give a point a code. An index of tiles narrows the search to the few near it. */
import { lazy } from "../../core/lazy";
import { FULL_TURN_MICRO, type Box, type Point } from "./geometry";
import type { Rectangle } from "./rectangle";
import { allTerritories, type Territory } from "./territory";

/** Where a rectangle gives codes under the name of a territory. Its box lies between 180° west and 180° east. */
export interface Coverage extends Box {
  readonly territory: Territory;
  readonly rectangle: Rectangle;
  /** The rectangle is one of the territory's country. */
  readonly inherited: boolean;
}

const GLOBE: Box = { west: -180_000_000, south: -90_000_000, east: 180_000_000, north: 90_000_001 };

/** A rectangle that reaches past the antimeridian is found again a full turn to the east or west. */
const TURNS = [-FULL_TURN_MICRO, 0, FULL_TURN_MICRO];

function overlap(a: Box, b: Box, turn = 0): boolean {
  return a.south < b.north && b.south < a.north && a.west < b.east + turn && b.west + turn < a.east;
}

/** What some boxes have in common with another. One that crosses the antimeridian comes out in two parts. */
function common(boxes: readonly Box[], other: Box): Box[] {
  const parts: Box[] = [];
  for (const box of boxes) {
    for (const turn of TURNS) {
      if (!overlap(box, other, turn)) continue;
      parts.push({
        west: Math.max(box.west, other.west + turn),
        south: Math.max(box.south, other.south),
        east: Math.min(box.east, other.east + turn),
        north: Math.min(box.north, other.north),
      });
    }
  }
  return parts;
}

function coverageOf(territory: Territory): Coverage[] {
  const coverage: Coverage[] = [];
  for (const source of territory.inherits ? [territory, territory.country] : [territory]) {
    const extent = common(common([GLOBE], territory.box), source.box);
    for (const rectangle of source.rectangles) {
      for (const { west, south, east, north } of common(extent, rectangle)) {
        coverage.push({ west, south, east, north, territory, rectangle, inherited: source !== territory });
      }
    }
  }
  return coverage;
}

const regions = lazy(() =>
  allTerritories().map((territory) => ({ box: territory.box, coverage: lazy(() => coverageOf(territory)) })),
);

/** The side of a tile is 2^20 millionths of a degree, and of a sheet 2^23. Each is worked out on first use. */
const TILE_BITS = 20;
const SHEET_BITS = 23;

/** Cuts the globe into squares, and gives for a point the coverage that meets its square. */
class Squares {
  readonly #bits: number;
  readonly #columns: number;
  readonly #squares: (readonly Coverage[] | undefined)[];
  readonly #candidates: (square: Box) => readonly Coverage[];

  constructor(bits: number, candidates: (square: Box) => readonly Coverage[]) {
    const rows = ((GLOBE.north - GLOBE.south) >> bits) + 1;
    this.#bits = bits;
    this.#columns = ((GLOBE.east - GLOBE.west) >> bits) + 1;
    this.#squares = new Array<undefined>(this.#columns * rows).fill(undefined);
    this.#candidates = candidates;
  }

  at(x: number, y: number): readonly Coverage[] {
    const column = (x - GLOBE.west) >> this.#bits;
    const row = (y - GLOBE.south) >> this.#bits;
    return (this.#squares[row * this.#columns + column] ??= this.#survey(column, row));
  }

  #survey(column: number, row: number): Coverage[] {
    const side = 1 << this.#bits;
    const west = GLOBE.west + column * side;
    const south = GLOBE.south + row * side;
    const square = { west, south, east: west + side, north: south + side };
    const meeting = this.#candidates(square).filter((box) => overlap(square, box));
    // A copy has no spare room, which would add up over the globe.
    return meeting.slice();
  }
}

const tiles = lazy(() => {
  const sheets = new Squares(SHEET_BITS, (sheet) =>
    regions().flatMap(({ box, coverage }) => (TURNS.some((turn) => overlap(sheet, box, turn)) ? coverage() : [])),
  );
  return new Squares(TILE_BITS, ({ west, south }) => sheets.at(west, south));
});

/** One entry for each code of a point, in the order of the tables. The last is the international one. */
export function coverageAt({ microX: x, microY: y }: Point): Coverage[] {
  const found: Coverage[] = [];
  let last: Coverage | undefined;
  for (const next of tiles().at(x, y)) {
    // One test of four signs, as a processor cannot foresee the outcome of four tests.
    if (((y - next.south) | (next.north - 1 - y) | (x - next.west) | (next.east - 1 - x)) < 0) continue;
    // A non-encoding rectangle only adds to the codes that the rectangles before it have given.
    if (next.rectangle.isNonEncoding && !(last?.territory === next.territory && last.inherited === next.inherited)) {
      continue;
    }
    found.push((last = next));
  }
  return found;
}
