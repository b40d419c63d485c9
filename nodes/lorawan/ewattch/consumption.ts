/* Turns indexes into what was consumed since the device's last frame (section 3.1, examples 2 and 4). */
import type { Observation, Quality } from "../../core/observation";
import { SECOND, isoTime } from "../../core/time";
import { round, tidy } from "../../core/values";
import type { Uplink } from "../common/uplink";
import type { Change, Frame, Index, Reading } from "./model";
import { eachReading } from "./observations";

/** Where an index last stood. It is stored, so what its fields mean is part of the version in consumption-state.ts. */
export interface Mark {
  /** With the rollover bit. */
  readonly total: number;
  /** In milliseconds since 1970. */
  readonly time: number;
  readonly fCnt?: number;
  readonly meter?: string;
}

/** An index in the frame at hand. */
export interface Sample extends Mark {
  readonly reading: Reading;
  readonly index: Index;
}

/** The samples of one index, oldest first. There are several if it comes with a history. */
export type Series = readonly [Sample, ...Sample[]];

/** How far apart two frame counters may be, and still say which frame was sent first. */
const COUNTER_WINDOW = 32;

/** The usable indexes of a frame, by name. One with two values for one instant is left for the next frame to count. */
export function indexesOf(frame: Frame, { time: received, device }: Uplink): Map<string, Series> {
  const found = new Map<string, Series>();
  const conflicting: string[] = [];
  eachReading(frame.objects, (reading, age) => {
    const { name, value, quality, index, rollover } = reading;
    if (!index || typeof value !== "number" || quality !== "good") return;
    const total = rollover ? value + (index.modulus ?? 0) : value;
    const time = received - age * SECOND;
    const sample: Sample = { total, time, fCnt: device.fCnt, meter: index.meter, reading, index };
    const before = found.get(name);
    if (!before) found.set(name, [sample]);
    else if (time > latest(before).time) found.set(name, [...before, sample]);
    else if (before.some((other) => other.time === time && other.total !== total)) conflicting.push(name);
  });
  for (const name of conflicting) found.delete(name);
  return found;
}

function latest(series: Series): Sample {
  return series.at(-1) ?? series[0];
}

/**
 * Whether a frame is one that was already counted, or was sent before one that was. Counters that lie close together
 * settle it. One that is nearer to zero than to the other may follow a rejoin, and then only the server's time can.
 */
function staleness(last: Mark, now: Mark, timed: boolean): "repeated" | "late" | undefined {
  const counted = last.fCnt !== undefined && now.fCnt !== undefined;
  const ahead = counted ? now.fCnt - last.fCnt : 0;
  if (counted && ahead !== 0 && Math.abs(ahead) <= Math.min(COUNTER_WINDOW, last.fCnt, now.fCnt)) {
    return ahead < 0 ? "late" : undefined;
  }
  const sameTime = timed && now.time === last.time;
  if (ahead === 0 && now.total === last.total && (counted || sameTime)) return "repeated";
  return (timed && now.time < last.time) || (sameTime && ahead < 0) ? "late" : undefined;
}

interface Step {
  readonly from: Mark;
  readonly to: Sample;
  readonly change: Change;
  readonly amount: number | null;
}

/** The rollover bit stays set until the power goes, so an index that falls and has it clear has started again. */
function step(from: Mark, to: Sample): Step {
  const { modulus } = to.index;
  const rise = to.total - from.total;
  if (from.meter !== to.meter) return { from, to, change: "new-meter", amount: null };
  if (modulus === undefined) {
    return rise < 0
      ? { from, to, change: "reset", amount: null }
      : { from, to, change: "counted", amount: exact(from, to) };
  }
  if (rise >= 0) {
    const change = to.reading.rollover && from.total < modulus ? "rollover" : "counted";
    return { from, to, change, amount: rise };
  }
  if (to.total >= modulus) return { from, to, change: "rollover", amount: rise + modulus };
  return { from, to, change: "power-loss", amount: to.total };
}

/** The difference of two decimals, to no more places than the larger holds in a double. */
function exact(from: Mark, to: Mark): number {
  const digits = Math.max(Math.abs(from.total), Math.abs(to.total), 1).toFixed(0).length;
  return round(to.total - from.total, Math.max(0, 14 - digits));
}

function stepsThrough(from: Mark, samples: readonly Sample[]): Step[] {
  return samples.map((to, position) => step(samples[position - 1] ?? from, to));
}

/** A history divides what was consumed since the last frame among its intervals, but never changes the sum. */
function stepsSince(last: Mark, series: Series): Step[] {
  const whole = step(last, latest(series));
  const [oldest, next] = series;
  if (!next || whole.amount === null) return [whole];
  // Reception times waver, so the value that the last frame brought may now seem a moment newer.
  const cutoff = last.time + (next.time - oldest.time) / 2;
  const parts = stepsThrough(
    last,
    series.filter(({ time }) => time > cutoff),
  );
  const sum = parts.reduce((total, { amount }) => total + (amount ?? NaN), 0);
  return parts.length > 0 && tidy(sum) === whole.amount ? parts : [whole];
}

/** What was counted between the last frame and a loss of power is gone, even from an index that has since caught up. */
function qualityOf({ to, amount }: Step, powerLost: boolean): Quality {
  if (amount === null) return "missing";
  return powerLost && to.total < (to.index.modulus ?? 0) ? "estimated" : "good";
}

function toObservation({ from, to, change, amount }: Step, source: string, quality: Quality): Observation {
  const observation: Observation = {
    source,
    name: `${to.reading.name}Consumption`,
    value: amount,
    unit: to.reading.unit,
    time: isoTime(to.time),
    quality,
    // A clock that was set back must not give an interval that ends before it starts.
    start: isoTime(Math.min(from.time, to.time)),
  };
  if (change !== "counted") observation.code = change;
  return observation;
}

/** Moves a device's marks on to a frame's indexes, notes the change on each reading, and gives the consumptions. */
export function advance(marks: Map<string, Mark>, indexes: Map<string, Series>, uplink: Uplink): Observation[] {
  const steps: Step[] = [];
  for (const [name, series] of indexes) {
    const now = latest(series);
    const last = marks.get(name);
    const stale = last && staleness(last, now, uplink.device.receivedAt !== undefined);
    if (stale) {
      now.reading.change = stale;
      continue;
    }
    if (!last) series[0].reading.change = "first";
    steps.push(...(last ? stepsSince(last, series) : stepsThrough(series[0], series.slice(1))));
    marks.set(name, now);
  }
  for (const { to, change } of steps) to.reading.change = change;
  const powerLost = steps.some(({ change }) => change === "power-loss");
  return steps.map((each) => toObservation(each, uplink.source, qualityOf(each, powerLost)));
}
