/* Latitudes and longitudes in degrees, minutes and seconds, as ISO 6709 and FIPS 70 both write them. */
import { FieldstationError, show } from "../../core/errors";
import { readLatitude, readLongitude } from "../../core/position";
import { readNumber } from "../../core/values";
import { readOption } from "./options";

export type AngleAxis = "lat" | "lon";

export const NOTATIONS = ["degrees", "minutes", "seconds"] as const;

/** The smallest unit written, which is the one that takes the decimals. */
export type Notation = (typeof NOTATIONS)[number];

export interface AngleFormat {
  readonly notation: Notation;
  readonly decimals: number;
}

export interface Angle {
  readonly degrees: number;
  readonly notation: Notation;
}

/** With more, 180° in the last place of a second is no longer a whole number that a double holds exactly. */
export const MAX_DECIMALS = 10;

/** About one to three centimetres on the ground. */
const USUAL_DECIMALS = { degrees: 7, minutes: 5, seconds: 3 } as const;

export const AXES = {
  lat: { name: "Latitude", width: 2, positive: "N", negative: "S", check: readLatitude },
  lon: { name: "Longitude", width: 3, positive: "E", negative: "W", check: readLongitude },
} as const;

export function angleFormat(notation: unknown, decimals: unknown): AngleFormat {
  const unit = readOption(notation, "Notation", NOTATIONS);
  const range = { min: 0, max: MAX_DECIMALS, integer: true };
  return { notation: unit, decimals: readNumber(decimals ?? USUAL_DECIMALS[unit], "Decimals", range) };
}

/** How many digits stand before the decimal point of `DDMMSS.S` and its kin. */
export function wholeDigits(axis: AngleAxis, notation: Notation): number {
  return AXES[axis].width + 2 * NOTATIONS.indexOf(notation);
}

/**
 * Gives the degrees, and any minutes and seconds with their leading zeros. The angle is rounded once, as a whole, so
 * 59.9996″ carries into the minutes. One that rounds to zero is not negative.
 */
export function splitAngle(
  degrees: number,
  { notation, decimals }: AngleFormat,
): { negative: boolean; parts: string[] } {
  const places = NOTATIONS.indexOf(notation);
  const ticks = Math.round(Math.abs(degrees) * 60 ** places * 10 ** decimals);
  const digits = String(ticks).padStart(decimals + 1, "0");
  let whole = Number(digits.slice(0, digits.length - decimals));
  let fraction = decimals > 0 ? `.${digits.slice(-decimals)}` : "";
  const parts: string[] = [];
  for (let place = 0; place < places; place++) {
    parts.unshift(String(whole % 60).padStart(2, "0") + fraction);
    whole = Math.floor(whole / 60);
    fraction = "";
  }
  return { negative: degrees < 0 && ticks > 0, parts: [`${whole}${fraction}`, ...parts] };
}

/** Writes `DDMMSS.S` and its kin, without the hemisphere. */
export function packAngle(
  degrees: number,
  axis: AngleAxis,
  format: AngleFormat,
): { negative: boolean; digits: string } {
  const { negative, parts } = splitAngle(degrees, format);
  const length = wholeDigits(axis, format.notation) + (format.decimals > 0 ? format.decimals + 1 : 0);
  return { negative, digits: parts.join("").padStart(length, "0") };
}

/** Adds up degrees and any minutes and seconds, each given as unsigned decimal text. */
export function joinAngle(parts: readonly string[], negative: boolean, axis: AngleAxis): number {
  const { name, check } = AXES[axis];
  let total = 0;
  for (const [place, part] of parts.entries()) {
    const unit = NOTATIONS[place] ?? "";
    if (place < parts.length - 1 && part.includes(".")) {
      throw new FieldstationError("MALFORMED", `${name} has decimals in its ${unit}, so nothing may follow them`);
    }
    if (place > 0 && Number(part) >= 60) {
      throw new FieldstationError("OUT_OF_RANGE", `${name} has ${show(part)} ${unit}, which must be under 60`);
    }
    total = total * 60 + Number(part);
  }
  // One division of two whole numbers leaves no float noise: 50.6795725, never 50.679572500000006.
  const scale = 10 ** Math.min(parts.at(-1)?.split(".")[1]?.length ?? 0, MAX_DECIMALS);
  const degrees = parts.length === 1 ? total : Math.round(total * scale) / (60 ** (parts.length - 1) * scale);
  return check(negative ? 0 - degrees : degrees);
}

/** Reads `DDMMSS.S` and its kin. The number of digits before the point tells the three apart. */
export function unpackAngle(digits: string, negative: boolean, axis: AngleAxis): Angle {
  const { name, width } = AXES[axis];
  const whole = digits.search(/\.|$/);
  const notation = NOTATIONS[(whole - width) / 2];
  if (!notation) {
    throw new FieldstationError(
      "MALFORMED",
      `${name} ${show(digits)} has ${whole} whole digits, but must have ${width} for degrees, ${width + 2} with minutes or ${width + 4} with seconds`,
    );
  }
  const starts = [0, width, width + 2].filter((start) => start < whole);
  const parts = starts.map((start, place) => digits.slice(start, starts[place + 1]));
  return { degrees: joinAngle(parts, negative, axis), notation };
}

/** No writer mixes notations, so a mix means that one angle has lost two digits and would be misread. */
export function checkSameNotation(angles: readonly Angle[]): void {
  const notations = [...new Set(angles.map(({ notation }) => notation))];
  if (notations.length > 1) {
    throw new FieldstationError(
      "MALFORMED",
      `One angle ends in ${notations.join(" and the other in ")}, but both must end in the same unit; are digits missing?`,
    );
  }
}
