/*
 * A position to its geohash and back. Each direction does the usual case, of up to twelve characters, in 30-bit
 * integers; longer hashes and all errors go by way of grid.ts.
 */
import { cell, readLatitude, readLongitude, type Cell } from "../../core/position";
import * as grid from "./grid";

const { BITS, CAPITAL, CHARACTERS, DEFAULT_LENGTH, SHORT_LENGTH } = grid;

/** The rows, and the columns, at twelve characters. */
const CELLS = 2 ** 30;

/** The size of a cell in degrees, by its length. */
const HEIGHTS = Float64Array.from({ length: SHORT_LENGTH + 1 }, (_, length) => 180 / grid.rowsAt(length));
const WIDTHS = Float64Array.from({ length: SHORT_LENGTH + 1 }, (_, length) => 360 / grid.columnsAt(length));

/** The centre and edges of a geohash's region. `name` is the geohash, in lower case. */
export type Decoded = Omit<Cell, "geojson">;

/** 7.2. Adding the limit first would round a point just short of a grid line onto it; in this order nothing rounds. */
function indexOf(degrees: number, limit: number): number {
  return ((Math.floor(degrees * CELLS) + limit * CELLS) / (2 * limit)) | 0;
}

function character(three: number, two: number): number {
  return CHARACTERS[((three & 7) << 2) | (two & 3)] ?? 0;
}

function isWithin(degrees: unknown, limit: number): boolean {
  return typeof degrees === "number" && degrees >= -limit && degrees < limit;
}

/** Gives the geohash of 1 to 20 characters whose region holds the point. A point on a grid line goes north or east. */
export function encode(lat: number, lon: number, length: number = DEFAULT_LENGTH): string {
  if (!(isWithin(lat, 90) && isWithin(lon, 180) && Number.isInteger(length) && length >= 1 && length <= SHORT_LENGTH)) {
    return grid.hashOf(grid.squareAt(readLatitude(lat), readLongitude(lon), grid.readLength(length)));
  }
  const row = indexOf(lat, 90);
  const column = indexOf(lon, 180);
  // One call that makes all twelve characters is much quicker than joining the few that are wanted.
  return String.fromCharCode(
    character(column >> 27, row >> 28),
    character(row >> 25, column >> 25),
    character(column >> 22, row >> 23),
    character(row >> 20, column >> 20),
    character(column >> 17, row >> 18),
    character(row >> 15, column >> 15),
    character(column >> 12, row >> 13),
    character(row >> 10, column >> 10),
    character(column >> 7, row >> 8),
    character(row >> 5, column >> 5),
    character(column >> 2, row >> 3),
    character(row, column),
  ).slice(0, length);
}

function decodeAny(hash: string, options?: grid.ReadOptions): Decoded {
  const name = grid.readHash(hash, options);
  const bounds = grid.boundsOf(grid.squareOf(name));
  return { name, lat: (bounds.south + bounds.north) / 2, lon: (bounds.west + bounds.east) / 2, bounds };
}

/** Gives the centre and edges of a geohash in either case. `decodeCell` adds the outline. */
export function decode(hash: string, options?: grid.ReadOptions): Decoded {
  if (typeof hash !== "string" || hash.length === 0 || hash.length > SHORT_LENGTH) return decodeAny(hash, options);
  const { length } = hash;
  let row = 0;
  let column = 0;
  let seen = 0;
  for (let offset = 0; offset < length; offset++) {
    const bits = BITS[hash.charCodeAt(offset)] ?? -1;
    seen |= bits;
    if ((offset & 1) === 0) {
      column = (column << 3) | ((bits >> 2) & 7);
      row = (row << 2) | (bits & 3);
    } else {
      row = (row << 3) | ((bits >> 2) & 7);
      column = (column << 2) | (bits & 3);
    }
  }
  if (seen < 0) return decodeAny(hash, options);
  const height = HEIGHTS[length] ?? NaN;
  const width = WIDTHS[length] ?? NaN;
  const south = row * height - 90;
  const west = column * width - 180;
  return {
    name: seen & CAPITAL ? hash.toLowerCase() : hash,
    lat: south + height / 2,
    lon: west + width / 2,
    bounds: { south, west, north: south + height, east: west + width },
  };
}

/** As `decode`, with the outline as a GeoJSON Feature. The worldmap node takes the result as it is. */
export function decodeCell(hash: string, options?: grid.ReadOptions): Cell {
  const { name, bounds } = decode(hash, options);
  // A map draws nothing that has no name.
  return cell(name || "Earth", bounds);
}
