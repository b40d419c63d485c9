/* The values of 3GPP TS 23.032, in degrees, metres and km/h. Clause numbers in this folder are those of V8.0.0. */
import type { Feature } from "../../core/position";

export type Kind = "area" | "velocity";

export interface Point {
  lat: number;
  lon: number;
}

export interface Ellipse extends Point {
  semiMajor: number;
  semiMinor: number;
  /** Of the major axis, clockwise from north. */
  orientation: number;
  /** In per cent; null for no information. */
  confidence: number | null;
}

export interface Ellipsoid extends Ellipse {
  /** Above the WGS 84 ellipsoid; negative for depth. */
  alt: number;
  altitudeUncertainty: number;
}

export interface Arc extends Point {
  innerRadius: number;
  /** The width of the band, outwards from the inner radius. */
  uncertaintyRadius: number;
  offsetAngle: number;
  includedAngle: number;
  confidence: number | null;
}

export type Area =
  | ({ shape: "point" } & Point)
  | ({ shape: "circle"; uncertainty: number } & Point)
  | ({ shape: "ellipse" | "ha-ellipse" } & Ellipse)
  | { shape: "polygon"; points: Point[] }
  | ({ shape: "altitude"; alt: number } & Point)
  | ({ shape: "ellipsoid" } & Ellipsoid)
  | ({ shape: "ha-ellipsoid"; verticalConfidence: number | null } & Ellipsoid)
  | ({ shape: "arc" } & Arc);

export interface Velocity {
  shape: "horizontal" | "horizontal-vertical" | "horizontal-uncertainty" | "horizontal-vertical-uncertainty";
  bearing: number;
  horizontalSpeed: number;
  /** Negative for downward. */
  verticalSpeed?: number;
  /** Null when it is not specified. */
  horizontalUncertainty?: number | null;
  verticalUncertainty?: number | null;
}

export type Description = Area | Velocity;

/** What a decoder adds to the fields. */
export interface Remarks {
  /** The bytes as hex, only when they hold bits that the fields cannot, such as spare bits that are set. */
  raw?: string;
  /** Only when a value does not mean all that it seems to. */
  warnings?: string[];
}

/** The worldmap node takes it as it is. `name` is the bytes as hex. */
export type DecodedArea = Area & Point & Remarks & { name: string; geojson?: Feature };

export type DecodedVelocity = Velocity & Remarks;

export interface CodingOptions {
  /** The orientation octet counts steps of 2°, as some networks have it, and not whole degrees. */
  readonly doubledOrientation?: boolean;
}
