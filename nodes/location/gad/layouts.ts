/* Annex A as a table. The decoder, the encoder and the check of lengths all come from it. */
import * as codings from "./codings";
import type { Coding } from "./codings";
import type { Description, Kind } from "./types";

export interface Field {
  readonly name: string;
  readonly coding: Coding;
  /** The octet where its code ends, counted from 1 as the standard does. Every code ends with its octet. */
  readonly octet: number;
  readonly bits: number;
  /** A mask in octet 1, for a sign that stands apart from the rest of the code. */
  readonly signMask?: number;
}

export interface Layout {
  readonly shape: Description["shape"];
  /** The top four bits of octet 1. */
  readonly type: number;
  readonly fields: readonly Field[];
}

const at = (octet: number, bits: number, name: string, coding: Coding): Field => ({ name, coding, octet, bits });

/** A polygon repeats these, six octets apart. */
export const POINT = [at(4, 24, "lat", codings.LATITUDE), at(7, 24, "lon", codings.LONGITUDE)];
export const POINT_OCTETS = 6;

const FINE_POINT = [at(5, 32, "lat", codings.FINE_LATITUDE), at(9, 32, "lon", codings.FINE_LONGITUDE)];

const ALTITUDE = at(9, 16, "alt", codings.ALTITUDE);

const confidence = (octet: number, name = "confidence"): Field => at(octet, 7, name, codings.CONFIDENCE);

function axes(first: number, bits: number, uncertainty: Coding): Field[] {
  return [
    at(first, bits, "semiMajor", uncertainty),
    at(first + 1, bits, "semiMinor", uncertainty),
    at(first + 2, 8, "orientation", codings.ORIENTATION),
  ];
}

const AREAS: readonly Layout[] = [
  { shape: "point", type: 0b0000, fields: POINT },
  { shape: "circle", type: 0b0001, fields: [...POINT, at(8, 7, "uncertainty", codings.UNCERTAINTY)] },
  { shape: "ellipse", type: 0b0011, fields: [...POINT, ...axes(8, 7, codings.UNCERTAINTY), confidence(11)] },
  { shape: "polygon", type: 0b0101, fields: [] },
  { shape: "altitude", type: 0b1000, fields: [...POINT, ALTITUDE] },
  {
    shape: "ellipsoid",
    type: 0b1001,
    fields: [
      ...POINT,
      ALTITUDE,
      ...axes(10, 7, codings.UNCERTAINTY),
      at(13, 7, "altitudeUncertainty", codings.ALTITUDE_UNCERTAINTY),
      confidence(14),
    ],
  },
  {
    shape: "arc",
    type: 0b1010,
    fields: [
      ...POINT,
      at(9, 16, "innerRadius", codings.INNER_RADIUS),
      at(10, 7, "uncertaintyRadius", codings.UNCERTAINTY),
      at(11, 8, "offsetAngle", codings.OFFSET_ANGLE),
      at(12, 8, "includedAngle", codings.INCLUDED_ANGLE),
      confidence(13),
    ],
  },
  {
    shape: "ha-ellipse",
    type: 0b1011,
    fields: [...FINE_POINT, ...axes(10, 8, codings.FINE_UNCERTAINTY), confidence(13)],
  },
  {
    shape: "ha-ellipsoid",
    type: 0b1100,
    fields: [
      ...FINE_POINT,
      at(12, 22, "alt", codings.FINE_ALTITUDE),
      ...axes(13, 8, codings.FINE_UNCERTAINTY),
      confidence(16),
      at(17, 8, "altitudeUncertainty", codings.FINE_UNCERTAINTY),
      confidence(18, "verticalConfidence"),
    ],
  },
];

const HORIZONTAL = [at(2, 9, "bearing", codings.BEARING), at(4, 16, "horizontalSpeed", codings.HORIZONTAL_SPEED)];

const VERTICAL: Field = { ...at(5, 8, "verticalSpeed", codings.VERTICAL_SPEED), signMask: 0b10 };

const speedUncertainty = (octet: number, name: string): Field => at(octet, 8, name, codings.SPEED_UNCERTAINTY);

const VELOCITIES: readonly Layout[] = [
  { shape: "horizontal", type: 0b0000, fields: HORIZONTAL },
  { shape: "horizontal-vertical", type: 0b0001, fields: [...HORIZONTAL, VERTICAL] },
  {
    shape: "horizontal-uncertainty",
    type: 0b0010,
    fields: [...HORIZONTAL, speedUncertainty(5, "horizontalUncertainty")],
  },
  {
    shape: "horizontal-vertical-uncertainty",
    type: 0b0011,
    fields: [
      ...HORIZONTAL,
      VERTICAL,
      speedUncertainty(6, "horizontalUncertainty"),
      speedUncertainty(7, "verticalUncertainty"),
    ],
  },
];

export const LAYOUTS: Readonly<Record<Kind, readonly Layout[]>> = { area: AREAS, velocity: VELOCITIES };

/** The layout that a description's first octet names. */
export function layoutOf(first: number, kind: Kind): Layout | undefined {
  return LAYOUTS[kind].find(({ type }) => type === first >> 4);
}

/** How long a description is. A polygon has its count of points in the first octet. */
export function octetsOf({ shape, fields }: Layout, first: number): number {
  return shape === "polygon" ? 1 + POINT_OCTETS * (first & 0x0f) : Math.max(...fields.map(({ octet }) => octet));
}
