/* 5.5: what an identifier says of its reference system. A URL is only ever parsed, never fetched. */
import { findDatum } from "../../core/datums";
import { FieldstationError, show } from "../../core/errors";
import { OTHER, TIME, labelledAxis, type Axis, type Component, type Crs } from "./model";
import { registry, type Entry } from "./registry";
import { isWkt, readWkt } from "./wkt";

/** The ways to name a registry's entry. Each gives the code, and the registry unless that is fixed. */
const NAMINGS: readonly (readonly [pattern: RegExp, registry?: string])[] = [
  [/^(?<registry>\w+): ?(?<code>[^:/]+)$/],
  [/^urn:ogc:def:crs:(?<registry>\w+):[\d.]*:(?<code>\w+)$/i],
  [/^https?:\/\/[^/]+\/def\/crs\/(?<registry>\w+)\/[\d.]+\/(?<code>\w+)(?:\/(?:gml|wkt))?\/?$/i],
  [/^https?:\/\/(?:www\.)?epsg\.(?:org\/crs_|org\/crs\/\w+\/id\/|io\/)(?<code>\d+)(?:[/.]\S*)?$/i, "EPSG"],
  [/^https?:\/\/geodetic\.isotc211\.org\/register\/geodetic\/items\/(?<code>\d+)\/?$/i, "ISOGR"],
  [/^(?<code>CRS8[34]h?)$/i, "OGC"],
];

function findEntry(identifier: string): Entry | undefined {
  for (const [pattern, fixed] of NAMINGS) {
    const { registry: name = fixed, code } = pattern.exec(identifier)?.groups ?? {};
    if (name && code) return registry().get(`${name}:${code}`.toUpperCase());
  }
  return undefined;
}

export function findCrs(identifier: string): Crs | undefined {
  return isWkt(identifier) ? readWkt(identifier) : findEntry(identifier);
}

/** Whether text is a URL, a short name or WKT, and not just free text. */
export function isIdentifier(text: string): boolean {
  return isWkt(text) || /^[^:]*[^:\s]:./s.test(text);
}

/** The same identifier, as a URL if it was one, for the system with or without ellipsoidal height. */
export function twinOf(identifier: string): string | undefined {
  const entry = findEntry(identifier);
  const [code, twin] = [entry?.id, entry?.twin].map((id) => id?.split(":")[1]);
  if (!code || !twin) return undefined;
  const at = identifier.toUpperCase().lastIndexOf(code.toUpperCase());
  return identifier.slice(0, at) + twin + identifier.slice(at + code.length);
}

/**
 * The datum of a component, if it agrees with WGS 84. Free text such as `NAD83(2011)+Time` starts with the name of
 * one, but says nothing of the axes, so it counts only where the coordinates have labels.
 */
export function datumOf({ crs, labels }: Component): string | undefined {
  const [name = ""] = crs.split(/[+/]/, 1);
  return findCrs(crs)?.datum ?? (labels && (findEntry(name.trim())?.datum ?? findDatum(name.trim())));
}

/** 5.6.1.1: the axes of a tuple, as far as its CRS is known. A tuple that does not fit its CRS is not valid. */
export function declaredAxes(crs: string, isTime: readonly boolean[]): readonly Axis[] | undefined {
  const axes = findCrs(crs)?.axes;
  if (!axes) return undefined;
  if (axes.length !== isTime.length) {
    throw new FieldstationError(
      "MALFORMED",
      `CRS ${show(crs)} has ${axes.length} dimensions, but comes with ${isTime.length} coordinates`,
    );
  }
  // A temporal CRS may count in numbers, so only the reverse is wrong.
  const misfit = axes.findIndex(({ kind }, index) => isTime[index] && kind !== "time" && kind !== "other");
  if (misfit < 0) return axes;
  throw new FieldstationError("MALFORMED", `Coordinate ${misfit + 1} in CRS ${show(crs)} must be a number, not a time`);
}

/** The axes of a component: by its labels where it has them, and otherwise by its CRS. */
export function axesOf({ crs, coordinates, labels }: Component): readonly Axis[] {
  const isTime = coordinates.map((value) => typeof value === "string");
  const axes = labels?.map(labelledAxis) ?? declaredAxes(crs, isTime);
  return isTime.map((time, index) => (time ? TIME : (axes?.[index] ?? OTHER)));
}
