/* Readings become one datum for each regular interval. All times here are site time. */
import type { Quality } from "../../core/observation";
import { advance, type Span } from "./calendar";
import { VOUCHING, type Qualifier } from "./model";
import type { Reading, Readings } from "./readings";
import { compute, typical, type Sample, type Statistic } from "./statistics";
import type { Steps } from "./steps";

export interface Datum {
  readonly value: number | null;
  readonly qualifier: Qualifier;
  /** Set on a value that was worked out here, and so has more digits than it means. */
  readonly computed?: true;
}

export interface Rule extends Statistic {
  /** The share of an interval that usable readings must stand for, in per cent. */
  readonly capture: number;
  /** The time between two raw readings. Undefined takes their median. */
  readonly spacing: number | undefined;
  /** Whether a raw reading is an amount that built up before its time. Any other holds from its time on. */
  readonly backwards: boolean;
}

/** A run of whole intervals. */
export interface Window {
  readonly start: number;
  readonly interval: Span;
  readonly count: number;
}

export const NO_DATUM: Datum = { value: null, qualifier: "N" };

/** Table 3 has no letter for a suspect value, and U would vouch for it. */
// prettier-ignore
const LETTERS: Readonly<Record<Quality, Qualifier>> = {
  good: "U", corrected: "O", estimated: "E", suspect: "I", drift: "D", calibration: "C", zero: "Z",
  maintenance: "M", faulty: "F", invalid: "I", missing: "N",
};

export function qualifierOf(quality: Quality, value: number | null): Qualifier {
  return value === null && VOUCHING.includes(LETTERS[quality]) ? "N" : LETTERS[quality];
}

/** A reading that comes this much later than usual is late, not missed. */
const JITTER = 1.5;

/** What an exponent can bring to five characters. */
const LARGEST = 1e25;

/** The part of an interval that a reading stands for. It may belong to the interval before or after. */
interface Share {
  readonly reading: Reading;
  readonly length: number;
  readonly inside: boolean;
}

function judge(shares: readonly Share[], length: number, rule: Rule): Datum {
  const samples: Sample[] = [];
  const lengths = new Map<Qualifier, number>();
  let captured = 0;
  for (const share of shares) {
    const { start, time, value, qualifier } = share.reading;
    const usable = value !== null && VOUCHING.includes(qualifier);
    if (usable) captured += share.length;
    if (!share.inside || qualifier === "N") continue;
    if (usable) samples.push({ value, weight: time - start || 1 });
    lengths.set(qualifier, (lengths.get(qualifier) ?? 0) + share.length + 1);
  }
  if (lengths.size === 0) return NO_DATUM;
  const result = samples.length > 0 ? compute(rule, samples) : NaN;
  const value = Math.abs(result) <= LARGEST ? result : null;
  if (samples.length > 0 && 100 * captured >= rule.capture * length) {
    const qualifier = value === null ? "I" : lengths.has("E") ? "E" : lengths.has("O") ? "O" : "U";
    return { value, qualifier, computed: true };
  }
  const [cause] = [...lengths].filter(([letter]) => !VOUCHING.includes(letter)).sort((a, b) => b[1] - a[1]);
  return { value, qualifier: cause?.[0] ?? "I", computed: true };
}

/** The readings of one measure. Ask for its intervals in order. */
export class Aggregator {
  readonly #rule: Rule;
  readonly #raw: Readings;
  readonly #averages: Readings;
  readonly #spacing: number;
  #nextRaw = 0;
  #nextAverage = 0;
  /** How many intervals were made from raw readings, less those made from averages. */
  #lead = 0;

  constructor(raw: Readings, averages: Readings, rule: Rule) {
    this.#rule = rule;
    this.#raw = raw.inOrder();
    this.#averages = averages.inOrder();
    this.#spacing = rule.spacing ?? typical(this.#raw.length - 1, (index) => this.#gap(index, 1)) ?? 0;
  }

  /** The time that one sample stands for, in most of the intervals so far. It is 0 where that is not known. */
  get samplingTime(): number {
    if (this.#lead > 0 || this.#averages.length === 0) return this.#spacing;
    const averages = this.#averages;
    return typical(averages.length, (index) => averages.timeAt(index) - averages.startAt(index)) ?? 0;
  }

  *data({ start, interval, count }: Window): Steps<Datum[]> {
    const data: Datum[] = [];
    const window = [start, advance(start, interval, count)] as const;
    let yielded = 0;
    for (let index = 0; index < count; index++) {
      data.push(this.#datum(advance(start, interval, index), advance(start, interval, index + 1), window));
      const done = index + this.#nextRaw + this.#nextAverage;
      if (done - yielded < 4096) continue;
      yielded = done;
      yield;
    }
    return data;
  }

  #datum(from: number, to: number, window: readonly [number, number]): Datum {
    const averaged = this.#fromAverages(from, to);
    const raw = this.#rawShares(from, to, window);
    const settled = averaged !== NO_DATUM && (!averaged.computed || VOUCHING.includes(averaged.qualifier));
    const fallback = settled || raw.length === 0 ? NO_DATUM : judge(raw, to - from, this.#rule);
    const useRaw = averaged === NO_DATUM || VOUCHING.includes(fallback.qualifier);
    const datum = useRaw ? fallback : averaged;
    if (datum !== NO_DATUM) this.#lead += useRaw ? 1 : -1;
    return datum;
  }

  #fromAverages(from: number, to: number): Datum {
    const shares: Share[] = [];
    let reached = from;
    while (this.#averages.startAt(this.#nextAverage) < to) {
      const next = this.#averages.at(this.#nextAverage++);
      // Of averages that overlap, the first and longest counts, so that no time counts twice.
      if (next.start < reached || next.qualifier === "N") continue;
      shares.push({ reading: next, length: next.time - next.start, inside: true });
      reached = next.time;
    }
    const [first] = shares;
    if (!first) return NO_DATUM;
    const { value, qualifier } = first.reading;
    return first.length === to - from ? { value, qualifier } : judge(shares, to - from, this.#rule);
  }

  #gap(index: number, step: number): number {
    return Math.abs(this.#raw.timeAt(index + step) - this.#raw.timeAt(index));
  }

  #rawShares(from: number, to: number, [opens, closes]: readonly [number, number]): Share[] {
    const { backwards } = this.#rule;
    const first = this.#nextRaw;
    const limit = backwards ? to + 1 : to;
    while (this.#raw.timeAt(this.#nextRaw) < limit) this.#nextRaw++;
    if (this.#nextRaw === first) return [];

    const spacing = Math.min(this.#spacing, to - from);
    const shares: Share[] = [];
    for (let index = Math.max(0, first - 1); index <= this.#nextRaw && index < this.#raw.length; index++) {
      const reading = this.#raw.at(index);
      const gap = this.#gap(index, backwards ? -1 : 1);
      const span = gap <= JITTER * spacing ? gap : spacing;
      let [begins, ends] = backwards ? [reading.time - span, reading.time] : [reading.time, reading.time + span];
      // The reading that stands for the edge of the period is in another file.
      if (index === 0 && !backwards && begins - opens < spacing) begins = opens;
      if (index === this.#raw.length - 1 && backwards && closes - ends < spacing) ends = closes;
      const length = Math.max(0, Math.min(ends, to) - Math.max(begins, from));
      shares.push({ reading, length, inside: index >= first && index < this.#nextRaw });
    }
    return shares;
  }
}
