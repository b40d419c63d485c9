/* Fields to octets and back, by the table of layouts. */
import { FieldstationError, show } from "../../core/errors";
import { readPosition } from "../../core/position";
import { isList } from "../../core/values";
import { LAYOUTS, POINT, POINT_OCTETS, layoutOf, octetsOf, type Field, type Layout } from "./layouts";
import type { CodingOptions, Description, Kind, Point } from "./types";

export type Values = Readonly<Record<string, unknown>>;

/** 5.4 */
const MIN_POINTS = 3;
const MAX_POINTS = 15;

function readFields(bytes: Buffer, fields: readonly Field[], options: CodingOptions): Values {
  const values: Record<string, unknown> = {};
  for (const { name, coding, octet, bits, signMask = 0 } of fields) {
    const size = Math.ceil(bits / 8);
    const sign = bytes.readUInt8(0) & signMask ? 2 ** bits : 0;
    const code = sign + (bytes.readUIntBE(octet - size, size) % 2 ** bits);
    values[name] = coding.read(code, options);
    if (values[name] !== undefined) continue;
    const doubled = name === "orientation" && options.doubledOrientation ? " when it is doubled" : "";
    throw new FieldstationError(
      "OUT_OF_RANGE",
      `Octet ${octet}: the code of ${name} is ${code}, which is past the last one in use${doubled}`,
      { offset: octet - 1, field: name },
    );
  }
  return values;
}

function writeFields(bytes: Buffer, fields: readonly Field[], values: Values, options: CodingOptions): void {
  for (const { name, coding, octet, bits, signMask = 0 } of fields) {
    const size = Math.ceil(bits / 8);
    const code = coding.write(values[name], name, options);
    if (code >= 2 ** bits) bytes.writeUInt8(bytes.readUInt8(0) | signMask, 0);
    // A bearing shares its first octet with the type.
    bytes.writeUIntBE(bytes.readUIntBE(octet - size, size) + (code % 2 ** bits), octet - size, size);
  }
}

export function isWhole(bytes: Buffer, kind: Kind): boolean {
  const [first = 0] = bytes;
  const layout = layoutOf(first, kind);
  return layout !== undefined && octetsOf(layout, first) === bytes.length;
}

function checkFrame(bytes: Buffer, kind: Kind): Layout {
  const [first] = bytes;
  if (first === undefined) throw new FieldstationError("TRUNCATED", "There are no octets");
  const other = kind === "area" ? "velocity" : "area";
  const hint = isWhole(bytes, other) ? `; it would fit the kind ${other}` : "";
  const layout = layoutOf(first, kind);
  if (!layout) {
    const known = LAYOUTS[kind].map(({ type }) => type).join(", ");
    throw new FieldstationError(
      "UNKNOWN_CODE",
      `Octet 1: ${kind} type ${first >> 4} is reserved, and only ${known} are known${hint}`,
      { offset: 0, type: first >> 4 },
    );
  }
  if (layout.shape === "polygon" && (first & 0x0f) < MIN_POINTS) {
    throw new FieldstationError(
      "MALFORMED",
      `Octet 1: a polygon has ${MIN_POINTS} to ${MAX_POINTS} points, but this has ${first & 0x0f}`,
      { offset: 0 },
    );
  }
  const expected = octetsOf(layout, first);
  if (bytes.length === expected) return layout;
  throw new FieldstationError(
    bytes.length < expected ? "TRUNCATED" : "MALFORMED",
    `The shape ${layout.shape} takes ${expected} octets, but there are ${bytes.length}${hint}`,
    { expected, length: bytes.length },
  );
}

export function readOctets(bytes: Buffer, kind: Kind, options: CodingOptions): [Layout, Description] {
  const layout = checkFrame(bytes, kind);
  const { shape, fields } = layout;
  if (shape !== "polygon") return [layout, { shape, ...readFields(bytes, fields, options) } as Description];
  const points = Array.from({ length: bytes.readUInt8(0) & 0x0f }, (_, index) =>
    readFields(bytes.subarray(POINT_OCTETS * index), POINT, options),
  );
  return [layout, { shape, points: points as unknown as Point[] }];
}

/** Checks the points of a polygon, each of which may be a position in any form. */
export function readPoints(points: unknown): Point[] {
  if (!isList(points) || points.length < MIN_POINTS || points.length > MAX_POINTS) {
    throw new FieldstationError(
      isList(points) ? "OUT_OF_RANGE" : "INVALID_INPUT",
      `A polygon's points must be an array of ${MIN_POINTS} to ${MAX_POINTS} positions, but are ${show(points)}`,
    );
  }
  return Array.from(points, (point, index) => {
    try {
      return readPosition(point);
    } catch (error) {
      throw error instanceof FieldstationError ? error.within(`points[${index}]`, { point: index }) : error;
    }
  });
}

export function writeOctets(layout: Layout, values: Values, options: CodingOptions): Buffer {
  const points = layout.shape === "polygon" ? readPoints(values.points) : [];
  const first = (layout.type << 4) | points.length;
  const bytes = Buffer.alloc(octetsOf(layout, first));
  bytes.writeUInt8(first, 0);
  writeFields(bytes, layout.fields, values, options);
  points.forEach((point, index) => writeFields(bytes.subarray(POINT_OCTETS * index), POINT, { ...point }, options));
  return bytes;
}
