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

/** The side of a tile is 2^20 millionths of a degree. Each is worked out when a point first falls in it. */
const TILE_BITS = 20;
const COLUMNS = ((GLOBE.east - GLOBE.west) >> TILE_BITS) + 1;
const ROWS = ((GLOBE.north - GLOBE.south) >> TILE_BITS) + 1;

const tiles = lazy(() => new Array<readonly Coverage[] | undefined>(COLUMNS * ROWS).fill(undefined));

function survey(column: number, row: number): Coverage[] {
  const west = GLOBE.west + (column << TILE_BITS);
  const south = GLOBE.south + (row << TILE_BITS);
  const tile = { west, south, east: west + (1 << TILE_BITS), north: south + (1 << TILE_BITS) };
  const near = regions().filter(({ box }) => TURNS.some((turn) => overlap(tile, box, turn)));
  // A copy has no spare room, which would add up over the globe.
  return near.flatMap(({ coverage }) => coverage().filter((box) => overlap(tile, box))).slice();
}

/** One entry for each code of a point, in the order of the tables. The last is the international one. */
export function coverageAt({ microX: x, microY: y }: Point): Coverage[] {
  const column = (x - GLOBE.west) >> TILE_BITS;
  const row = (y - GLOBE.south) >> TILE_BITS;
  const found: Coverage[] = [];
  let last: Coverage | undefined;
  for (const next of (tiles()[row * COLUMNS + column] ??= survey(column, row))) {
    if (y < next.south || y >= next.north || x < next.west || x >= next.east) continue;
    // A non-encoding rectangle only adds to the codes that the rectangles before it have given.
    if (next.rectangle.isNonEncoding && !(last?.territory === next.territory && last.inherited === next.inherited)) {
      continue;
    }
    found.push((last = next));
  }
  return found;
}
