/* Turns what a flow sends to the encoder into a layout and its values. */
import { FieldstationError, show } from "../../core/errors";
import { checkWgs84, readPosition } from "../../core/position";
import { isList, isRecord } from "../../core/values";
import { isClockwise } from "./geodesic";
import { LAYOUTS, type Layout } from "./layouts";
import { readPoints, type Values } from "./octets";
import { cornersOf } from "./polygon";
import type { Kind, Point } from "./types";

export interface Request {
  readonly kind: Kind;
  readonly layout: Layout;
  readonly values: Values;
}

const namesOf = ({ shape, fields }: Layout): string[] =>
  shape === "polygon" ? ["lat", "lon", "points"] : fields.map(({ name }) => name);

const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

/** GeoJSON means the smaller side whichever way its ring runs, so the points are put clockwise (5.4). */
function fromGeoJsonPolygon(rings: unknown): Point[] {
  const [ring, ...holes] = isList(rings) ? rings : [];
  if (!isList(ring) || holes.length > 0) {
    throw new FieldstationError("INVALID_INPUT", `A GeoJSON Polygon must have one ring, but has ${show(rings)}`);
  }
  const closed = ring.length > 1 && String(ring[0]) === String(ring.at(-1));
  const open = closed ? ring.slice(0, -1) : ring;
  const points = readPoints(open.map((coordinates) => ({ type: "Point", coordinates })));
  return isClockwise(cornersOf(points)) ? points : points.reverse();
}

/** The input with its position under the usual names. */
function areaValues(input: unknown): Values {
  if (!isRecord(input)) return { ...readPosition(input) };
  checkWgs84(input);
  const values = input.type === "Feature" && isRecord(input.properties) ? { ...input.properties, ...input } : input;
  const geometry = isRecord(input.geometry) ? input.geometry : input;
  if (geometry.type === "Polygon") return { points: fromGeoJsonPolygon(geometry.coordinates) };
  return isGiven(values.points) || values.shape === "polygon" ? values : { ...values, ...readPosition(input) };
}

/** The first layout that has a place for every field that is given, so that none is lost. */
function fittingLayout(values: Values, kind: Kind): Layout {
  const layouts = LAYOUTS[kind];
  const given = [...new Set(layouts.flatMap(namesOf))].filter((name) => isGiven(values[name]));
  const layout = layouts.find((candidate) => given.every((name) => namesOf(candidate).includes(name)));
  if (layout) return layout;
  throw new FieldstationError(
    "AMBIGUOUS",
    `No shape holds all of ${given.join(", ")}: set shape to the one to write, or leave a field out`,
  );
}

function namedLayout(shape: unknown, kind: Kind): Layout {
  const layout = LAYOUTS[kind].find((candidate) => candidate.shape === shape);
  if (layout) return layout;
  const known = LAYOUTS[kind].map((candidate) => candidate.shape).join(", ");
  throw new FieldstationError("INVALID_INPUT", `The ${kind}'s shape must be one of ${known}, but is ${show(shape)}`);
}

function kindOf(input: unknown): Kind {
  if (!isRecord(input)) return "area";
  if (isGiven(input.shape)) return LAYOUTS.velocity.some(({ shape }) => shape === input.shape) ? "velocity" : "area";
  if (!isGiven(input.horizontalSpeed)) return "area";
  if (!isGiven(input.lat ?? input.latitude ?? input.points ?? input.type)) return "velocity";
  throw new FieldstationError(
    "AMBIGUOUS",
    "The input has both a position and a speed: set the kind to the one to write",
  );
}

export function readRequest(input: unknown, kind: Kind = kindOf(input)): Request {
  const values = kind === "area" ? areaValues(input) : input;
  if (!isRecord(values)) {
    throw new FieldstationError("INVALID_INPUT", `A velocity is {bearing, horizontalSpeed}, not ${show(input)}`);
  }
  return {
    kind,
    values,
    layout: isGiven(values.shape) ? namedLayout(values.shape, kind) : fittingLayout(values, kind),
  };
}
