/* A device's clock shows whole seconds, and no time zone. */
import { FieldstationError } from "../../core/errors";
import { SECOND, isoTime, readTime, type WallTime } from "../../core/time";
import type { TimeZone } from "../../core/time-zone";

const TOLERANCE = 2 * SECOND;

/** Where a clock can mean two instants, as when summer time ends, this is the one nearer to `now`. */
export function nearestInstant(walls: readonly WallTime[], zone: TimeZone, now: number): number | undefined {
  return walls.flatMap((wall) => zone.instants(wall)).sort((a, b) => Math.abs(a - now) - Math.abs(b - now))[0];
}

/** How far a clock is ahead of `now`, in milliseconds. On average it is half a second further than it shows. */
export function driftOf(shown: number, now: number): number {
  return shown + SECOND / 2 - now;
}

export function wholeSeconds(milliseconds: number): number {
  return Math.round(milliseconds / SECOND) + 0;
}

/** Reads the time that setClock is given, if any. A small number is a count or a button's value, not a time in 1970. */
export function readClockTime(payload: unknown, firstYear: number): number | undefined {
  if (payload === undefined || payload === null || payload === "") return undefined;
  const time = readTime(payload, "The time");
  if (time >= Date.UTC(firstYear, 0)) return time;
  throw new FieldstationError("OUT_OF_RANGE", `The time must be in ${firstYear} or later, but is ${isoTime(time)}`);
}

/** Fails unless a clock that was set to `time`, at most `elapsed` milliseconds ago, shows that it was. */
export function checkClockSet(unitId: number, time: number, shown: number, elapsed: number): void {
  if (shown >= time - TOLERANCE && shown <= time + elapsed + TOLERANCE) return;
  const message = `Unit ${unitId} took the time ${isoTime(time)}, but its clock shows ${isoTime(shown)}`;
  throw new FieldstationError("COMMAND_FAILED", message, { unitId });
}
