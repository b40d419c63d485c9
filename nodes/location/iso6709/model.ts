/* Clause numbers in this folder are those of GOST R 72181-2025, the Russian edition of ISO 6709:2022. */
import { US_SURVEY_FOOT } from "../common/units";

/** 5.2: a tuple of coordinates with the reference system that gives them their meaning. */
export interface Component {
  /** A URL, a short name such as `EPSG:4326`, or WKT. The human-readable form also allows free text. */
  crs: string;
  /**
   * In the order of the CRS. Text is a date or time. An angle that is known to be a latitude or longitude is in
   * decimal degrees; any other number is as it was written.
   */
  coordinates: (number | string)[];
  /** The decimal year at which coordinates in a dynamic CRS hold. */
  epoch?: number;
  /** The unit and axis of each coordinate, as the human-readable form gives them: `mE`, `mY(west)`, `°Lat`. */
  labels?: string[];
  /** The text of each coordinate, whose zeros tell its resolution and, for an angle, its notation. */
  written?: string[];
}

export interface Height {
  readonly kind: "height";
  /** Metres upwards for one unit: negative for a depth. */
  readonly metres: number;
  readonly label: string;
}

export type Axis = { readonly kind: "lat" | "lon" | "time" | "other"; readonly label: string } | Height;

export interface Crs {
  /** Set only for a datum that agrees with WGS 84 to a few metres. */
  readonly datum?: string;
  readonly axes: readonly Axis[];
}

export const LAT: Axis = { kind: "lat", label: "°Lat" };
export const LON: Axis = { kind: "lon", label: "°Lon" };
export const TIME: Axis = { kind: "time", label: "" };
export const OTHER: Axis = { kind: "other", label: "" };

/** In metres, by the symbol of the human-readable form. */
export const LENGTH_UNITS: Readonly<Record<string, number>> = { m: 1, ft: 0.3048, ftUS: US_SURVEY_FOOT };

/** What a label says of its axis. */
export function labelledAxis(label: string): Axis {
  const [, unit = "", name, direction] = /^(m|ftUS|ft)(Ht|H|h|D)(?:\((up|down)\))?$/.exec(label) ?? [];
  const metres = LENGTH_UNITS[unit];
  if (metres === undefined) return [LAT, LON].find((axis) => axis.label === label) ?? { kind: "other", label };
  const down = direction ? direction === "down" : name === "D";
  return { kind: "height", metres: down ? -metres : metres, label };
}
