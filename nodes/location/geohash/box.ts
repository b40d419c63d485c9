import { FieldstationError, show } from "../../core/errors";
import { checkWgs84, readLatitude, readLongitude, readPosition, type Bounds } from "../../core/position";
import { isList, isRecord, readNumber } from "../../core/values";

/** Checks a box. A west edge that is east of the east edge means that it crosses the antimeridian, as in GeoJSON. */
export function checkBox(box: Partial<Record<keyof Bounds, unknown>>): Bounds {
  if (!isRecord(box)) {
    throw new FieldstationError("INVALID_INPUT", `A box is {south, west, north, east}, not ${show(box)}`);
  }
  const edge = (name: keyof Bounds, limit: number): number =>
    readNumber(box[name], `The box's ${name} edge`, { min: -limit, max: limit });
  const [south, west, north, east] = [edge("south", 90), edge("west", 180), edge("north", 90), edge("east", 180)];
  if (south <= north) return { south, west, north, east };
  throw new FieldstationError("INVALID_INPUT", `The box's south edge, ${south}, is north of its north edge, ${north}`);
}

function around(boxes: Bounds[]): Bounds {
  return boxes.reduce((all, box) => ({
    south: Math.min(all.south, box.south),
    west: Math.min(all.west, box.west),
    north: Math.max(all.north, box.north),
    east: Math.max(all.east, box.east),
  }));
}

function filled(list: unknown, what: string): unknown[] {
  if (isList(list) && list.length > 0) return list;
  throw new FieldstationError("INVALID_INPUT", `Expected ${what} in the GeoJSON polygon, but got ${show(list)}`);
}

function polygonBox(rings: unknown): Bounds {
  let [south, west, north, east] = [90, 180, -90, -180];
  for (const corner of filled(filled(rings, "a list of rings")[0], "a list of positions")) {
    const pair = filled(corner, "a position");
    const lat = readLatitude(pair[1]);
    const lon = readLongitude(pair[0]);
    south = Math.min(south, lat);
    west = Math.min(west, lon);
    north = Math.max(north, lat);
    east = Math.max(east, lon);
  }
  return { south, west, north, east };
}

/** A shape that was cut at the antimeridian gets the narrow box across it, not one that goes round the Earth. */
function multiPolygonBox(polygons: unknown): Bounds {
  const parts = filled(polygons, "a list of polygons").map(polygonBox);
  const whole = around(parts);
  const before = parts.filter(({ west }) => west >= 0);
  const after = parts.filter(({ east }) => east < 0);
  const cut = whole.west === -180 && whole.east === 180 && before.length + after.length === parts.length;
  return cut ? { ...whole, west: around(before).west, east: around(after).east } : whole;
}

/** Whether an array is the south-west and north-east corners of one box, and not a list of boxes. */
export function isCornerPair(input: unknown[]): boolean {
  const isCorner = (item: unknown): boolean =>
    typeof item === "string" ||
    (isRecord(item) && !item.bounds && !item.geojson && (item.lat ?? item.latitude) !== undefined);
  return input.length === 2 && input.every(isCorner);
}

/** Reads `{south, west, north, east}`, two corners, a GeoJSON `bbox` or polygon, or a decoder's cell or area. */
export function readBox(input: unknown): Bounds {
  if (isList(input) && isCornerPair(input)) {
    const [first, second] = [readPosition(input[0]), readPosition(input[1])];
    return checkBox({ south: first.lat, west: first.lon, north: second.lat, east: second.lon });
  }
  if (isRecord(input)) {
    checkWgs84(input);
    if (["south", "west", "north", "east"].some((edge) => edge in input)) return checkBox(input);
    if (isRecord(input.bounds)) return checkBox(input.bounds);
    if (isList(input.bbox) && [4, 6].includes(input.bbox.length)) {
      const [west, south] = input.bbox;
      const [east, north] = input.bbox.slice(input.bbox.length / 2);
      return checkBox({ south, west, north, east });
    }
    const feature = isRecord(input.geojson) ? input.geojson : input;
    const geometry = isRecord(feature.geometry) ? feature.geometry : feature;
    if (geometry.type === "Polygon") return polygonBox(geometry.coordinates);
    if (geometry.type === "MultiPolygon") return multiPolygonBox(geometry.coordinates);
  }
  throw new FieldstationError(
    "INVALID_INPUT",
    `Expected a box as {south, west, north, east}, two corners, or a GeoJSON bbox or polygon, but got ${show(input)}`,
  );
}
