/* An index from a point to the few rectangles near it. A tile is worked out when a point first falls in it. */
import { lazy } from "../../core/lazy";
import { DEGREE_X, DEGREE_Y, clip, type Area, type Point } from "./geometry";
import type { Rectangle } from "./rectangle";
import { allTerritories, type Territory } from "./territory";

/** The side of a tile, in degrees. */
const SIDE = 2;
const COLUMNS = 360 / SIDE;
/** The north pole has a row to itself. */
const ROWS = 180 / SIDE + 1;

export interface Nearby {
  readonly territory: Territory;
  readonly rectangles: readonly Rectangle[];
}

const tiles = lazy(() => new Array<readonly Nearby[] | undefined>(COLUMNS * ROWS).fill(undefined));

function survey(column: number, row: number): Nearby[] {
  const west = (column * SIDE - 180) * DEGREE_X;
  const south = (row * SIDE - 90) * DEGREE_Y;
  const tile: Area = { west, south, east: west + SIDE * DEGREE_X, north: south + SIDE * DEGREE_Y, southward: false };
  return allTerritories()
    .filter(({ box }) => clip(tile, box))
    .map((territory) => ({ territory, rectangles: territory.rectangles.filter(({ box }) => clip(tile, box)) }));
}

/** The territories and rectangles that may hold a point, in the order of the tables. */
export function nearby({ x, y }: Point): readonly Nearby[] {
  const column = ((x + 180 * DEGREE_X) / (SIDE * DEGREE_X)) | 0;
  const row = ((y + 90 * DEGREE_Y) / (SIDE * DEGREE_Y)) | 0;
  return (tiles()[row * COLUMNS + column] ??= survey(column, row));
}
