/* Clauses 6 and 8: how each quantity becomes a code of so many bits, and back. */
import { FieldstationError, show } from "../../core/errors";
import { readNumber } from "../../core/values";
import type { CodingOptions } from "./types";

export interface Coding {
  /** The value of a code. It is undefined for a code that the standard does not use. */
  read(code: number, options: CodingOptions): number | null | undefined;
  /** Checks a user's value, which `name` names in the error, and gives its code. */
  write(value: unknown, name: string, options: CodingOptions): number;
  /** What is wrong with taking a decoded value at its word, if anything. */
  caveat?(value: number): string | undefined;
}

const isAbsent = (value: unknown): boolean => value === undefined || value === null;

const fromTwosComplement = (code: number, bits: number): number => (code < 2 ** (bits - 1) ? code : code - 2 ** bits);
const toTwosComplement = (value: number, bits: number): number => (value < 0 ? value + 2 ** bits : value);

function fromSignAndSize(code: number, bits: number): number {
  const sign = 2 ** (bits - 1);
  return code < sign ? code : sign - code;
}

/** A size too large for the bits takes the top code, whose range the standard extends. */
function toSignAndSize(negative: boolean, size: number, bits: number): number {
  const sign = 2 ** (bits - 1);
  return (negative ? sign : 0) + Math.min(size, sign - 1);
}

function openEnded(top: number, unit: string): Coding["caveat"] {
  return (value) => (Math.abs(value) === top ? `has the top code, which means ${top} ${unit} or more` : undefined);
}

function longitude(bits: number): Coding {
  const steps = 2 ** (bits - 1);
  return {
    read: (code) => (fromTwosComplement(code, bits) * 180) / steps,
    // 180° E comes out as the code of 180° W, which is the same meridian.
    write: (value, name) =>
      toTwosComplement(Math.floor((readNumber(value, name, { min: -180, max: 180 }) * steps) / 180), bits),
  };
}

/** 6.2: `scale × (growth^K − 1)` metres. A value between two codes takes the larger. */
function uncertainty(scale: number, growth: number, bits: number): Coding {
  const metres = Array.from({ length: 2 ** bits }, (_, code) => Number((scale * (growth ** code - 1)).toPrecision(12)));
  return {
    read: (code) => metres[code],
    write(value, name) {
      const wanted = readNumber(value, name, { min: 0, max: metres.at(-1) });
      return metres.findIndex((candidate) => candidate >= wanted);
    },
  };
}

/** 6.1 */
export const LATITUDE: Coding = {
  read: (code) => (fromSignAndSize(code, 24) * 90) / 2 ** 23,
  write(value, name) {
    const degrees = readNumber(value, name, { min: -90, max: 90 });
    return toSignAndSize(degrees < 0, Math.floor((Math.abs(degrees) * 2 ** 23) / 90), 24);
  },
};

export const LONGITUDE = longitude(24);

export const UNCERTAINTY = uncertainty(10, 1.1, 7);

/** 6.3 */
export const ALTITUDE: Coding = {
  read: (code) => fromSignAndSize(code, 16),
  write(value, name) {
    const metres = readNumber(value, name);
    return toSignAndSize(metres < 0, Math.floor(Math.abs(metres)), 16);
  },
  caveat: openEnded(0x7fff, "m"),
};

/** 6.4 */
export const ALTITUDE_UNCERTAINTY = uncertainty(45, 1.025, 7);

/** 6.5 */
export const CONFIDENCE: Coding = {
  read: (code) => (code >= 1 && code <= 100 ? code : null),
  write(value, name) {
    const percent = isAbsent(value) ? 0 : readNumber(value, name, { min: 0, max: 100 });
    if (percent === 0 || percent >= 1) return Math.floor(percent);
    throw new FieldstationError("OUT_OF_RANGE", `${name} must be in per cent, from 1 to 100, but is ${show(value)}`);
  },
};

/** 6.6 */
export const INNER_RADIUS: Coding = {
  read: (code) => 5 * code,
  write: (value, name) => Math.min(Math.floor(readNumber(value, name, { min: 0 }) / 5), 0xffff),
  caveat: openEnded(5 * 0xffff, "m"),
};

/** 6.7. A full turn is north again. */
export const OFFSET_ANGLE: Coding = {
  read: (code) => (code < 180 ? 2 * code : undefined),
  write: (value, name) => Math.floor(readNumber(value, name, { min: 0, max: 360 }) / 2) % 180,
};

/** 6.7 */
export const INCLUDED_ANGLE: Coding = {
  read: (code) => (code < 180 ? 2 * (code + 1) : undefined),
  write(value, name) {
    const degrees = readNumber(value, name, { min: 0, max: 360 });
    if (degrees > 0) return (Math.ceil(degrees) - 1) >> 1;
    throw new FieldstationError("OUT_OF_RANGE", `${name} must be more than 0`);
  },
};

const orientationStep = ({ doubledOrientation }: CodingOptions): number => (doubledOrientation ? 2 : 1);

/** 7.3.3. An axis at 180° is the axis at 0°. */
export const ORIENTATION: Coding = {
  read: (code, options) => (code * orientationStep(options) < 180 ? code * orientationStep(options) : undefined),
  write: (value, name, options) =>
    Math.floor((readNumber(value, name, { min: 0, max: 180 }) % 180) / orientationStep(options)),
};

/* The high-accuracy codings, which later releases add. */

export const FINE_LATITUDE: Coding = {
  read: (code) => (fromTwosComplement(code, 32) * 90) / 2 ** 31,
  write(value, name) {
    const steps = Math.floor((readNumber(value, name, { min: -90, max: 90 }) * 2 ** 31) / 90);
    return toTwosComplement(Math.min(steps, 2 ** 31 - 1), 32);
  },
};

export const FINE_LONGITUDE = longitude(32);

export const FINE_UNCERTAINTY = uncertainty(0.3, 1.02, 8);

export const FINE_ALTITUDE: Coding = {
  read: (code) => fromTwosComplement(code, 22) / 128,
  write: (value, name) =>
    toTwosComplement(Math.floor(128 * readNumber(value, name, { min: -(2 ** 14), max: 2 ** 14 - 1 / 128 })), 22),
};

/** 8.7 */
export const HORIZONTAL_SPEED: Coding = {
  read: (code) => code,
  write: (value, name) => Math.min(Math.round(readNumber(value, name, { min: 0 })), 0xffff),
  caveat: openEnded(0xffff, "km/h"),
};

/** 8.8. A full turn is north again. */
export const BEARING: Coding = {
  read: (code) => (code < 360 ? code : undefined),
  write: (value, name) => Math.floor(readNumber(value, name, { min: 0, max: 360 })) % 360,
};

/** 8.9 and 8.10: the direction bit, then the speed. */
export const VERTICAL_SPEED: Coding = {
  read: (code) => fromSignAndSize(code, 9),
  write(value, name) {
    const speed = readNumber(value, name);
    return toSignAndSize(speed < 0, Math.round(Math.abs(speed)), 9);
  },
  caveat: openEnded(0xff, "km/h"),
};

/** 8.11 */
export const SPEED_UNCERTAINTY: Coding = {
  read: (code) => (code === 0xff ? null : code),
  write: (value, name) => (isAbsent(value) ? 0xff : Math.ceil(readNumber(value, name, { min: 0, max: 0xfe }))),
};
