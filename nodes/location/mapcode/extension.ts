/* 1.5: each character of an extension picks one of thirty parts of the area so far: 5 × 6, then 6 × 5, and so on. */
import { stepsEast, type Area, type Point } from "./geometry";
import { SYMBOLS, symbolValue } from "./numbering";

export const MAX_PRECISION = 8;

/** No extension holds a Z, which would be the 31st part. */
export const EXTENSION_PARTS = 30;

function columnsAt(position: number): number {
  return position % 2 === 0 ? 5 : 6;
}

/** The extension that narrows a cell down to a point in it. */
export function extensionAt(cell: Area, point: Point, precision: number): string {
  let width = cell.right - cell.left;
  let height = cell.top - cell.bottom;
  let x = stepsEast(cell.left, point);
  let y = cell.southward ? cell.top - point.y : point.y - cell.bottom;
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
  if (extension === "") return cell;
  let width = cell.right - cell.left;
  let height = cell.top - cell.bottom;
  let left = cell.left;
  let y = 0;
  for (let position = 0; position < extension.length; position++) {
    const columns = columnsAt(position);
    const part = symbolValue(extension.charCodeAt(position));
    width /= columns;
    height /= EXTENSION_PARTS / columns;
    left += (part % columns) * width;
    y += Math.floor(part / columns) * height;
  }
  const bottom = cell.southward ? cell.top - y - height : cell.bottom + y;
  return { left, bottom, right: left + width, top: bottom + height, southward: cell.southward };
}
