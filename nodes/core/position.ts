import { agreesWithWgs84 } from "./datums";
import { FieldstationError, show } from "./errors";
import { isList, isRecord, readNumber } from "./values";

/** WGS 84, in degrees and metres. */
export interface Position {
  lat: number;
  lon: number;
  alt?: number;
}

export interface Bounds {
  south: number;
  west: number;
  north: number;
  east: number;
}

/** A closed line of GeoJSON positions, longitude first. */
export type Ring = [lon: number, lat: number][];

export interface Feature {
  type: "Feature";
  properties: Record<string, unknown>;
  geometry: { type: "Polygon"; coordinates: Ring[] } | { type: "MultiPolygon"; coordinates: Ring[][] };
}

/** What a decoder gives for a code that stands for a rectangle. The worldmap node takes it as it is. */
export interface Cell extends Position {
  name: string;
  bounds: Bounds;
  geojson: Feature;
}

const LATITUDES = { min: -90, max: 90 };
const LONGITUDES = { min: -180, max: 180 };

export function readLatitude(value: unknown): number {
  return readNumber(value, "Latitude", LATITUDES);
}

export function readLongitude(value: unknown): number {
  return readNumber(value, "Longitude", LONGITUDES);
}

function position(lat: unknown, lon: unknown, alt?: unknown): Position {
  const point = { lat: readLatitude(lat), lon: readLongitude(lon) };
  return alt === undefined || alt === null || alt === "" ? point : { ...point, alt: readNumber(alt, "Altitude") };
}

const POSITION_TEXT = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:\s*[,;]\s*|\s+)([+-]?(?:\d+(?:\.\d*)?|\.\d+))$/;

/** Whether text is two decimal numbers, such as `48.85, 2.35`. Two whole numbers need the comma: `39 49` is a code. */
export function isPositionText(text: string): boolean {
  return POSITION_TEXT.test(text.trim()) && /[.,;]/.test(text);
}

function fromGeoJson(input: Record<string, unknown>): Position {
  const geometry = input.type === "Feature" ? input.geometry : input;
  if (isRecord(geometry) && geometry.type === "Point" && isList(geometry.coordinates)) {
    const [lon, lat, alt] = geometry.coordinates;
    return position(lat, lon, alt);
  }
  const found = isRecord(geometry) ? geometry.type : geometry;
  throw new FieldstationError("INVALID_INPUT", `A GeoJSON position must be a Point, but is ${show(found)}`);
}

function fromText(text: string): Position {
  if (/(?<![\d.])0\d{3}/.test(text)) {
    throw new FieldstationError(
      "AMBIGUOUS",
      `${show(text)} has the leading zeros of degrees and minutes: read it with a fips70 node, or leave them out`,
    );
  }
  const [, lat, lon] = POSITION_TEXT.exec(text.trim()) ?? [];
  return position(lat, lon);
}

/** The datum that an object says it is on: by `datum`, or by the named `crs` that GeoJSON had before RFC 7946. */
export function namedDatum(input: unknown): string | undefined {
  if (!isRecord(input)) return undefined;
  const { datum, properties, crs } = input;
  const legacy = isRecord(crs) && isRecord(crs.properties) ? crs.properties.name : undefined;
  const name = datum ?? legacy ?? (isRecord(properties) ? properties.datum : undefined);
  // In several languages "datum" is a date, which starts with a digit.
  return typeof name === "string" && /^\s*\p{L}/u.test(name) ? name.trim() : undefined;
}

/** Coordinates on an old datum lie up to several hundred metres from the same numbers on WGS 84. */
export function checkWgs84(input: unknown): void {
  const datum = namedDatum(input);
  if (datum === undefined || agreesWithWgs84(datum)) return;
  throw new FieldstationError("INVALID_INPUT", `The position is on ${show(datum)}, but must be on WGS 84`, { datum });
}

/** Reads `{lat, lon}` under its usual names, a GeoJSON Point or Feature, or text such as `48.85, 2.35`. */
export function readPosition(input: unknown): Position {
  checkWgs84(input);
  return readOnAnyDatum(input);
}

/** As `readPosition`, for a caller that checks the datum itself. */
export function readOnAnyDatum(input: unknown): Position {
  if (typeof input === "string" && isPositionText(input)) return fromText(input);
  if (isRecord(input)) {
    const lat = input.lat ?? input.latitude;
    const lon = input.lon ?? input.lng ?? input.longitude;
    if (lat !== undefined || lon !== undefined) return position(lat, lon, input.alt ?? input.altitude);
    if (typeof input.type === "string") return fromGeoJson(input);
  }
  throw new FieldstationError(
    "INVALID_INPUT",
    `Expected a position as {lat, lon}, a GeoJSON Point or text such as "48.85, 2.35", but got ${show(input)}`,
  );
}

/** The outline of a rectangle, anticlockwise as RFC 7946 asks. */
export function boundsFeature({ south, west, north, east }: Bounds, properties: Feature["properties"]): Feature {
  const ring: Ring = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  return { type: "Feature", properties, geometry: { type: "Polygon", coordinates: [ring] } };
}

export function countPoints({ geometry }: Feature): number {
  const rings = geometry.type === "Polygon" ? geometry.coordinates : geometry.coordinates.flat();
  return rings.reduce((sum, { length }) => sum + length, 0);
}

export function cell(name: string, bounds: Bounds): Cell {
  return {
    name,
    lat: (bounds.south + bounds.north) / 2,
    lon: (bounds.west + bounds.east) / 2,
    bounds,
    geojson: boundsFeature(bounds, { name }),
  };
}
