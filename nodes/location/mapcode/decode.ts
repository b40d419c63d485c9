/* B 2: from a mapcode to its area. */
import { FieldstationError, show } from "../../core/errors";
import { boundsFeature, type Bounds, type Cell, type Feature, type Ring } from "../../core/position";
import { narrow } from "./extension";
import { DEGREE_X, DEGREE_Y, FULL_TURN, centreOf, clip, holds, type Area } from "./geometry";
import { world, type Territory } from "./territory";
import { namedTerritory, readingsOf, territoryOption } from "./territory-codes";
import { parse, type Mapcode } from "./text";

export interface DecodeOptions {
  /** The territory of a code that names none. Its country also settles a short territory code such as `AR`. */
  readonly territory?: string;
}

export interface MapcodeCell extends Cell {
  /** The full code of the territory, or `AAA` for an international mapcode. */
  territory: string;
}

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
  if (rectangles.findLast((other) => !other.isNonEncoding && holds(other, centre))) return area;
  const parts = rectangles.flatMap((other) => (other.isNonEncoding ? [] : (clip(area, other) ?? [])));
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
  if (code.prefixLength === 5) {
    // 1.6.1: a territory before an international code has no bearing on it, and need only exist.
    if (code.territory) readingsOf(code.territory);
    return world();
  }
  if (code.territory) return namedTerritory(code.territory, code, context);
  if (context && context !== world()) return context;
  throw new FieldstationError(
    "AMBIGUOUS",
    `Mapcode ${show(text)} names no territory: put one before it, as in "NLD 49.4V", or set the territory`,
  );
}

/** RFC 7946: a cell across the antimeridian has its west bound east of its east bound, and is drawn in two parts. */
function outline(bounds: Bounds, name: string): Feature {
  if (bounds.west <= bounds.east) return boundsFeature(bounds, { name });
  const halves = [
    { ...bounds, east: 180 },
    { ...bounds, west: -180 },
  ];
  const coordinates = halves.map((half) => boundsFeature(half, {}).geometry.coordinates as Ring[]);
  return { type: "Feature", properties: { name }, geometry: { type: "MultiPolygon", coordinates } };
}

/** From −180 up to, but not including, 180. */
function longitude(x: number): number {
  const half = FULL_TURN / 2;
  return (x >= half ? x - FULL_TURN : x < -half ? x + FULL_TURN : x) / DEGREE_X;
}

/**
 * The centre and outline of a mapcode's area. It takes any case and alphabet, I and O for 1 and 0, and a territory by
 * its code, an alias or a short form. `name` is the full code, as `encode` writes it in Latin letters.
 */
export function decode(text: string, options: DecodeOptions = {}): MapcodeCell {
  const code = parse(text);
  const territory = territoryOf(code, territoryOption(options.territory), text);
  const area = areaOf(code, territory);
  // The world's rectangle reaches just past the north pole, so as to hold it.
  if (!area || area.bottom > 90 * DEGREE_Y) {
    throw new FieldstationError(
      "UNKNOWN_CODE",
      `Mapcode ${show(text)} names no place in territory ${territory.code} (${territory.name})`,
      { territory: territory.code },
    );
  }
  const name = territory.label + code.text.slice(code.start);
  const bounds = {
    south: area.bottom / DEGREE_Y,
    west: longitude(area.left),
    north: Math.min(area.top / DEGREE_Y, 90),
    // Mirrored, so that an east edge on the antimeridian is 180 and not −180.
    east: 0 - longitude(-area.right),
  };
  return {
    name,
    lat: Math.min((area.bottom + area.top) / 2 / DEGREE_Y, 90),
    lon: longitude((area.left + area.right) / 2),
    territory: territory.code,
    bounds,
    geojson: outline(bounds, name),
  };
}
