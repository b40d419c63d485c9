/* Turns a period's journal lines, in order of arrival, into series in order of time with each value once. */
import type { Observation, Quality, Value } from "../../core/observation";
import type { Series } from "./archive";
import { readLines, type Page } from "./journal-folder";
import { entryObservation, parseEntry, type Entry, type Extras } from "./journal-format";
import { LongList } from "./long-list";
import { seriesKey } from "./mapping";
import { orderOf } from "./order";
import type { Pacer } from "./pace";

/** What a value usually shares with the one before it, and so is held once for both. */
interface Traits {
  readonly unit: string;
  readonly quality: Quality;
  /** For an interval, its length. */
  readonly length: number | undefined;
  readonly extras: Extras | undefined;
}

function samePlace(a: Extras | undefined, b: Extras | undefined): boolean {
  return a?.lat === b?.lat && a?.lon === b?.lon && a?.alt === b?.alt;
}

function sameTraits(a: Traits, b: Traits): boolean {
  const sameMarks = a.extras?.code === b.extras?.code && a.extras?.simulated === b.extras?.simulated;
  const sameKind = a.unit === b.unit && a.quality === b.quality && a.length === b.length;
  return sameKind && sameMarks && samePlace(a.extras, b.extras);
}

/** One series in columns, which take far less memory than observations would. */
class Columns {
  readonly source: string;
  readonly name: string;
  readonly #times = new LongList<number>();
  readonly #values = new LongList<Value>();
  readonly #traits = new LongList<Traits>();
  /** How many of the values were there when the period was last written. */
  #written = 0;

  constructor(source: string, name: string) {
    this.source = source;
    this.name = name;
  }

  add([, , time, value, unit, quality, start, extras]: Entry, written: boolean): void {
    const traits = { unit, quality, length: typeof start === "number" ? time - start : undefined, extras };
    const previous = this.#traits.length > 0 && this.#traits.get(this.#traits.length - 1);
    this.#times.push(time);
    this.#values.push(value);
    this.#traits.push(previous && sameTraits(previous, traits) ? previous : traits);
    if (written) this.#written++;
  }

  async settle(pacer: Pacer): Promise<{ series: Series; changed: boolean }> {
    const kept: number[] = [];
    // The values of one instant are distinct if their intervals or places differ, as down a profile.
    const slots = new Map<string, number>();
    for (const index of await orderOf(this.#times, pacer)) {
      const last = kept.at(-1);
      if (last === undefined || this.#times.get(last) !== this.#times.get(index)) {
        if (slots.size > 0) slots.clear();
        kept.push(index);
      } else {
        if (slots.size === 0) slots.set(this.#slot(last), kept.length - 1);
        const at = slots.get(this.#slot(index)) ?? kept.length;
        slots.set(this.#slot(index), at);
        const earlier = kept[at];
        if (earlier === undefined || this.#supersedes(index, earlier)) kept[at] = index;
      }
      if (pacer.due()) await pacer.pause();
    }
    const series: Series = {
      source: this.source,
      name: this.name,
      count: kept.length,
      simulated: kept.some((index) => this.#traits.get(index).extras?.simulated),
      observations: { [Symbol.iterator]: () => this.#observations(kept) },
    };
    return { series, changed: kept.some((index) => index >= this.#written) };
  }

  /** The later value wins, except that a report of nothing does not erase a value. */
  #supersedes(later: number, earlier: number): boolean {
    const [value, traits] = [this.#values.get(later), this.#traits.get(later)];
    if (value === null && traits.quality === "missing") return false;
    return value !== this.#values.get(earlier) || !sameTraits(traits, this.#traits.get(earlier));
  }

  #slot(index: number): string {
    const { length, extras } = this.#traits.get(index);
    return [length, extras?.lat, extras?.lon, extras?.alt].join();
  }

  *#observations(indexes: readonly number[]): Generator<Observation> {
    for (const index of indexes) {
      const [time, value] = [this.#times.get(index), this.#values.get(index)];
      const { unit, quality, length, extras } = this.#traits.get(index);
      const start = length === undefined ? null : time - length;
      yield entryObservation([this.source, this.name, time, value, unit, quality, start, extras]);
    }
  }
}

export interface Loaded {
  readonly series: Series[];
  /** Whether they differ from what the period was last written with. */
  readonly changed: boolean;
  /** The numbers of the lines that could not be read. */
  readonly damaged: number[];
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** Loads the first `size` bytes of a page, less the values that `admits` turns down. */
export async function loadSeries(
  page: Page,
  size: number,
  admits: (observation: Observation) => boolean,
  pacer: Pacer,
): Promise<Loaded> {
  const all = new Map<string, Columns>();
  const damaged: number[] = [];
  let number = 0;

  function take(line: string, written: boolean): void {
    number++;
    const entry = parseEntry(line);
    if (!entry) damaged.push(number);
    if (!entry || !admits(entryObservation(entry))) return;
    const [source, name] = entry;
    const key = seriesKey({ source, name });
    let columns = all.get(key);
    if (!columns) all.set(key, (columns = new Columns(source, name)));
    columns.add(entry, written);
  }

  const { through } = page.mark;
  for await (const lines of readLines(page, 0, through)) for (const line of lines) take(line, true);
  for await (const lines of readLines(page, through, size)) for (const line of lines) take(line, false);

  const settled = [];
  for (const columns of [...all.values()].sort((a, b) => compare(a.source, b.source) || compare(a.name, b.name))) {
    settled.push(await columns.settle(pacer));
  }
  return { series: settled.map(({ series }) => series), changed: settled.some(({ changed }) => changed), damaged };
}
