/* A schedule's slots: days and times for people, minutes since Monday 00:00 for the device (section 3.5). */
import { FieldstationError, show } from "../../core/errors";
import { isList, isRecord, readNumber } from "../../core/values";
import { RANGES, type Slot } from "./commands";

const DAY = 24 * 60;
const DAY_NAMES = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const SLOT_KEYS = ["days", "start", "end", "duration", "value"];

/** More than fit in any frame, so that a list of any length is refused quickly. */
const MAX_SLOTS = 64;

export interface WeekSlot {
  readonly value: number;
  readonly start: number;
  readonly duration: number;
}

/** A misspelt key would leave its default in force, and so switch some other relay than the one meant. */
export function checkKeys(input: Readonly<Record<string, unknown>>, keys: readonly string[], what: string): void {
  const stray = Object.keys(input).find((key) => !keys.includes(key));
  if (stray === undefined) return;
  throw new FieldstationError("INVALID_INPUT", `${what} has no ${show(stray)}: it takes ${keys.join(", ")}`);
}

function badDays(days: unknown): FieldstationError {
  return new FieldstationError(
    "INVALID_INPUT",
    `days must be such as "mon", "mon-fri", "sat, sun" or "daily", but is ${show(days)}`,
  );
}

/** A day, or a run of days, which may pass Sunday. */
function readRun(text: string): number[] {
  const ends = (text === "daily" ? "mon-sun" : text)
    .split("-")
    .map((word) => DAY_NAMES.findIndex((name) => word.trim().length >= 3 && name.startsWith(word.trim())));
  const [first = -1, last = first] = ends;
  if (ends.length > 2 || ends.includes(-1)) throw badDays(text);
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, step) => (first + step) % 7);
}

function readDays(days: unknown): number[] {
  const texts = isList(days) ? days : [days];
  if (texts.length === 0 || !texts.every((text) => typeof text === "string")) throw badDays(days);
  const runs = new Set(texts.flatMap((text) => text.toLowerCase().split(",")));
  return [...new Set([...runs].flatMap((run) => readRun(run.trim())))];
}

function readClock(time: unknown, what: string, latest: number): number {
  const match = typeof time === "string" ? /^(\d\d?):([0-5]\d)$/.exec(time.trim()) : null;
  const minutes = match ? Number(match[1]) * 60 + Number(match[2]) : Infinity;
  if (minutes <= latest) return minutes;
  throw new FieldstationError(
    "INVALID_INPUT",
    `${what} must be a time from 00:00 to ${clock(latest)}, but is ${show(time)}`,
  );
}

function clock(minutes: number): string {
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

function readDuration({ end, duration }: Readonly<Record<string, unknown>>, start: number): number {
  if ((end === undefined) === (duration === undefined)) {
    throw new FieldstationError("INVALID_INPUT", "A slot needs either end or duration");
  }
  if (end === undefined) return readNumber(duration, "duration", RANGES.duration);
  const minutes = readClock(end, "end", DAY) - start;
  return minutes > 0 ? minutes : minutes + DAY;
}

function readSlot(slot: unknown): WeekSlot[] {
  if (!isRecord(slot))
    throw new FieldstationError("INVALID_INPUT", `Expected {days, start, end}, but got ${show(slot)}`);
  checkKeys(slot, SLOT_KEYS, "A slot");
  const days = readDays(slot.days);
  const start = readClock(slot.start, "start", DAY - 1);
  const duration = readDuration(slot, start);
  const value = readNumber(slot.value ?? 1, "value", RANGES.value);
  return days.map((day) => ({ value, start: day * DAY + start, duration }));
}

/** Checks a user's slots, and gives one for each of their days. */
export function readSlots(slots: unknown): WeekSlot[] {
  if (!isList(slots) || slots.length === 0) {
    throw new FieldstationError("INVALID_INPUT", `slots must be a list of {days, start, end}, but is ${show(slots)}`);
  }
  if (slots.length > MAX_SLOTS) {
    throw new FieldstationError("LIMIT_EXCEEDED", `${slots.length} slots are more than one downlink holds`);
  }
  return Array.from(slots).flatMap((slot, index) => {
    try {
      return readSlot(slot);
    } catch (error) {
      throw error instanceof FieldstationError ? error.within(`Slot ${index + 1}`) : error;
    }
  });
}

export function toSlot({ value, start, duration }: WeekSlot): Slot & { days: string; duration: number; value: number } {
  return { days: (DAY_NAMES[Math.floor(start / DAY)] ?? "").slice(0, 3), start: clock(start % DAY), duration, value };
}
