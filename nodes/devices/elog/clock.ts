/* In both protocols the clock is six numbers: the year in two digits, the month, day, hour, minute and second. */
import { FieldstationError } from "../../core/errors";
import { SECOND, isoTime, utcInstant, type WallTime } from "../../core/time";
import type { TimeZone } from "../../core/time-zone";
import { checkClockSet, driftOf, nearestInstant, wholeSeconds } from "../common/clock";

export const CENTURY = 2000;

export type Dial = readonly number[];

export interface ClockState {
  readonly clock: string;
  readonly clockDrift: number;
}

export function toDial(instant: number, zone: TimeZone): Dial {
  const { year, month, day, hour, minute, second } = zone.wallTime(instant);
  if (year >= CENTURY && year < CENTURY + 100) return [year - CENTURY, month, day, hour, minute, second];
  throw new FieldstationError("OUT_OF_RANGE", `The logger's clock holds the years 2000 to 2099, but not ${year}`);
}

/** As `yy/mm/dd hh:mm:ss`. */
export function formatDial(dial: Dial): string {
  const parts = dial.map((part) => String(part).padStart(2, "0"));
  return `${parts.slice(0, 3).join("/")} ${parts.slice(3).join(":")}`;
}

/** Gives undefined for a date or a time that does not exist. */
export function wallTimeOf([years = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0]: Dial):
  WallTime | undefined {
  const wall = { year: CENTURY + years, month, day, hour, minute, second };
  return years < 100 && utcInstant(wall) !== undefined ? wall : undefined;
}

/** The instant that the clock shows, or the error that says why there is none. */
export function fromDial(dial: Dial, zone: TimeZone, now: number): number | FieldstationError {
  const wall = wallTimeOf(dial);
  const fault = wall
    ? `an hour that ${zone.name} skips. If it keeps no summer time, choose a fixed zone such as UTC+1`
    : "no date and time. Send the command setClock";
  const instant = wall && nearestInstant([wall], zone, now);
  return instant ?? new FieldstationError("MALFORMED", `The logger's clock shows ${fault}`);
}

export function clockState(shown: number): ClockState {
  return { clock: isoTime(shown), clockDrift: wholeSeconds(driftOf(shown, Date.now())) };
}

/** The clock as one protocol reaches it. */
export interface Clock {
  readonly unitId: number;
  readonly zone: TimeZone;
  write(dial: Dial): Promise<unknown>;
  read(): Promise<Dial>;
}

/** Sets the clock to `given`, or else to this computer's time, and reads it back. A gradual change cannot show yet. */
export async function setClock(
  clock: Clock,
  given: number | undefined,
  gradual = false,
): Promise<ClockState & { readonly confirmed: boolean }> {
  const began = performance.now();
  const time = wholeSeconds(given ?? Date.now()) * SECOND;
  await clock.write(toDial(time, clock.zone));
  const shown = fromDial(await clock.read(), clock.zone, time);
  if (shown instanceof FieldstationError) throw shown;
  if (!gradual) checkClockSet(clock.unitId, time, shown, performance.now() - began);
  return { ...clockState(shown), confirmed: !gradual };
}
