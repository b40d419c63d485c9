/* B 2: from a mapcode to its area. */
import { FieldstationError, show } from "../../core/errors";
import { boundsFeature, type Bounds, type Cell, type Feature, type Ring } from "../../core/position";
import { narrow } from "./extension";
import { DEGREE_Y, boundsOf, centreOf, clip, holds, positionOf, type Area } from "./geometry";
import type { Rectangle } from "./rectangle";
import { world, type Territory } from "./territory";
import { settle, territoryOption } from "./territory-codes";
import { parse, type Mapcode } from "./text";

export interface DecodeOptions {
  /** The territory of a code that names none. Its country also settles a short territory code such as `AR`. */
  readonly territory?: string;
}

export interface Decoded extends Omit<Cell, "geojson"> {
  /** The full code of the territory, or `AAA` for an international mapcode. */
  territory: string;
}

export type MapcodeCell = Decoded & Cell;

/** B 2.1: the long codes of a subdivision are those of its country. */
function ownerOf({ prefixLength, postfixLength }: Mapcode, territory: Territory): Territory {
  const { parent } = territory;
  const length = prefixLength + postfixLength;
  if (!parent || length < 7) return territory;
  return length > 7 || parent.code === "IND" || parent.code === "MEX" ? parent : territory;
}

/**
 * A cell of a non-encoding rectangle counts only if it meets an encoding one. As in release 2, a cell that meets just
 * one, and not with its centre, is cut down to the part that they share.
 */
function whereEncoded(area: Area, territory: Territory): Area | undefined {
  const centre = centreOf(area);
  const { rectangles } = territory;
  // The largest rectangles come last.
  for (let index = rectangles.length - 1; index >= 0; index--) {
    const other = rectangles[index] as Rectangle;
    if (!other.isNonEncoding && holds(other, centre)) return area;
  }
  const parts = rectangles.map((other) => (other.isNonEncoding ? undefined : clip(area, other))).filter(Boolean);
  return parts.length > 1 ? area : parts[0];
}

function areaOf(code: Mapcode, territory: Territory): Area | undefined {
  const owner = ownerOf(code, territory);
  const rectangle = owner.rectangleFor(code);
  const cell = rectangle?.cellOf(code);
  const inRectangle = cell && clip(narrow(cell.area, code.extension), cell.limit);
  const inTerritory = inRectangle && clip(inRectangle, owner.box);
  return inTerritory && rectangle?.isNonEncoding ? whereEncoded(inTerritory, owner) : inTerritory;
}

function territoryOf(code: Mapcode, context: Territory | undefined, text: string): Territory {
  // 1.6.1: a territory before an international code has no bearing on it.
  if (code.prefixLength === 5) return world();
  if (code.territory) return code.territory.sole ?? settle(code.territory, code, context);
  if (context && context !== world()) return context;
  throw new FieldstationError(
    "AMBIGUOUS",
    `Mapcode ${show(text)} names no territory: put one before it, as in "NLD 49.4V", or set the territory`,
  );
}

/** RFC 7946: a cell across the antimeridian has its west bound east of its east bound, and is drawn in two parts. */
function splitOutline(bounds: Bounds, name: string): Feature {
  const halves = [
    { ...bounds, east: 180 },
    { ...bounds, west: -180 },
  ];
  const coordinates = halves.map((half) => boundsFeature(half, {}).geometry.coordinates as Ring[]);
  return { type: "Feature", properties: { name }, geometry: { type: "MultiPolygon", coordinates } };
}

function nameOf(code: Mapcode, territory: Territory): string {
  const isLabelled = code.start === territory.label.length && code.territory?.text === territory.code;
  return isLabelled ? code.text : territory.label + code.text.slice(code.start);
}

function noPlace(text: string, { code, name }: Territory): FieldstationError {
  return new FieldstationError("UNKNOWN_CODE", `Mapcode ${show(text)} names no place in territory ${code} (${name})`, {
    territory: code,
  });
}

/**
 * The centre and edges of a mapcode's area. It takes any case and alphabet, I and O for 1 and 0, and a territory by
 * its code, an alias or a short form. `name` is the full code, as `encode` writes it in Latin letters.
 */
export function decode(text: string, options: DecodeOptions = {}): Decoded {
  const code = parse(text);
  const territory = territoryOf(code, territoryOption(options.territory), text);
  const area = areaOf(code, territory);
  if (!area || area.bottom > 90 * DEGREE_Y) throw noPlace(text, territory);
  const { lat, lon } = positionOf(area);
  return { name: nameOf(code, territory), lat, lon, territory: territory.code, bounds: boundsOf(area) };
}

/** As `decode`, with the outline as a GeoJSON Feature. The worldmap node takes the result as it is. */
export function decodeCell(text: string, options: DecodeOptions = {}): MapcodeCell {
  const { name, lat, lon, territory, bounds } = decode(text, options);
  const geojson = bounds.west <= bounds.east ? boundsFeature(bounds, { name }) : splitOutline(bounds, name);
  return { name, lat, lon, territory, bounds, geojson };
}
