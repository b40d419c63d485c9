/* 1.5: each character of an extension picks one of thirty parts of the area so far: 5 × 6, then 6 × 5, and so on. */
import { eastOf, type Area, type Point } from "./geometry";
import { SYMBOLS } from "./numbering";

export const MAX_PRECISION = 8;

/** No extension holds a Z, which would be the 31st part. */
export const EXTENSION_PARTS = 30;

function columnsAt(position: number): number {
  return position % 2 === 0 ? 5 : 6;
}

/** The extension that narrows a cell down to a point in it. */
export function extensionAt(cell: Area, point: Point, precision: number): string {
  let width = cell.east - cell.west;
  let height = cell.north - cell.south;
  let x = eastOf(cell.west, point.x);
  let y = cell.southward ? cell.north - point.y : point.y - cell.south;
  let extension = "";
  for (let position = 0; position < precision; position++) {
    const columns = columnsAt(position);
    width /= columns;
    height /= EXTENSION_PARTS / columns;
    const column = Math.floor(x / width);
    const row = Math.floor(y / height);
    x -= column * width;
    y -= row * height;
    extension += SYMBOLS.charAt(row * columns + column);
  }
  return extension;
}

/** The part of a cell that an extension names. */
export function narrow(cell: Area, extension: string): Area {
  let width = cell.east - cell.west;
  let height = cell.north - cell.south;
  let west = cell.west;
  let y = 0;
  for (let position = 0; position < extension.length; position++) {
    const columns = columnsAt(position);
    const part = SYMBOLS.indexOf(extension.charAt(position));
    width /= columns;
    height /= EXTENSION_PARTS / columns;
    west += (part % columns) * width;
    y += Math.floor(part / columns) * height;
  }
  const south = cell.southward ? cell.north - y - height : cell.south + y;
  return { west, south, east: west + width, north: south + height, southward: cell.southward };
}
