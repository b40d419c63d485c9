/* The analyzer's clock: DDMMYYYY and HHMMSS in ASCII, with no separators (2.5.4, 2.5.5 and Annex 4). */
import { FieldstationError, show } from "../../core/errors";
import { DAY, MINUTE, SECOND, utcInstant, utcWallTime, type WallTime } from "../../core/time";
import type { TimeZone } from "../../core/time-zone";
import { driftOf, nearestInstant, wholeSeconds } from "../common/clock";

/** One look at the clock. All is in milliseconds. */
export interface Moment {
  readonly instant: number;
  /** How far the analyzer is ahead of this computer. */
  readonly drift: number;
  /** The end of the last complete quarter hour. */
  readonly newest: number;
}

/** The wall times that the bytes can mean: none if they are no date and time. */
export function wallTimes(bytes: Buffer): WallTime[] {
  const digits = /^(\d\d)(\d\d)(\d{4})(\d\d)(\d\d)(\d\d)$/.exec(bytes.toString("latin1"));
  if (!digits) return [];
  const [day = 0, month = 0, year = 0, hour = 0, minute = 0, second = 0] = digits.slice(1).map(Number);
  const start = utcInstant({ year, month, day, hour: hour === 24 ? 0 : hour, minute, second });
  if (start === undefined) return [];
  // 2.5.5 allows the hour 24, and does not say whether the date has turned by then.
  return (hour === 24 ? [start + DAY, start] : [start]).map(utcWallTime);
}

/** Where the bytes can mean two instants, as when summer time ends, it takes the one nearer to `now`. */
export function decodeClock(bytes: Buffer, zone: TimeZone, now: number): Moment {
  const walls = wallTimes(bytes);
  const instant = nearestInstant(walls, zone, now);
  if (instant === undefined) {
    const fault =
      walls.length === 0
        ? `shows ${show(bytes.toString("latin1"))}, where DDMMYYYYHHMMSS is expected. Send the command setClock`
        : `shows an hour that ${zone.name} skips. If it keeps no summer time, choose a fixed zone such as UTC+1`;
    throw new FieldstationError("MALFORMED", `The analyzer's clock ${fault}`);
  }
  const { minute, second } = zone.wallTime(instant);
  return { instant, drift: driftOf(instant, now), newest: instant - (minute % 15) * MINUTE - second * SECOND };
}

export function encodeClock(instant: number, zone: TimeZone): Buffer {
  const { year, month, day, hour, minute, second } = zone.wallTime(instant);
  const two = (...parts: number[]): string => parts.map((part) => String(part).padStart(2, "0")).join("");
  return Buffer.from(two(day, month) + String(year).padStart(4, "0") + two(hour, minute, second), "latin1");
}

export function driftInSeconds({ drift }: Moment): number {
  return wholeSeconds(drift);
}
