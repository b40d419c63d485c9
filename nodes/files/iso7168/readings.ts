import type { Qualifier } from "./model";

/** A raw reading, whose `start` is its `time`, or an average that was already made. Both are in site time. */
export interface Reading {
  readonly start: number;
  readonly time: number;
  readonly value: number | null;
  readonly qualifier: Qualifier;
}

/** A list of readings, held in columns: a year of objects would stall other flows while it was collected as garbage. */
export class Readings {
  readonly #starts: number[] = [];
  readonly #times: number[] = [];
  readonly #values: number[] = [];
  readonly #qualifiers: Qualifier[] = [];
  #ordered = true;

  get length(): number {
    return this.#times.length;
  }

  push({ start, time, value, qualifier }: Reading): void {
    this.#starts.push(start);
    this.#values.push(value ?? NaN);
    this.#qualifiers.push(qualifier);
    const count = this.#times.push(time);
    if (count > 1 && this.#compare(count - 2, count - 1) >= 0) this.#ordered = false;
  }

  at(index: number): Reading {
    const value = this.#values[index] ?? NaN;
    return {
      start: this.startAt(index),
      time: this.timeAt(index),
      value: Number.isNaN(value) ? null : value,
      qualifier: this.#qualifiers[index] ?? "N",
    };
  }

  /** Beyond either end of the list, this and `timeAt` are infinite. */
  startAt(index: number): number {
    return this.#starts[index] ?? Infinity;
  }

  timeAt(index: number): number {
    return this.#times[index] ?? Infinity;
  }

  /** In order of start, the longest first. Of two for the same time, the one that came later stands. */
  inOrder(): Readings {
    if (this.#ordered) return this;
    const order = this.#times.map((_, index) => index).sort((a, b) => this.#compare(a, b));
    const sorted = new Readings();
    order.forEach((index, place) => {
      const next = order[place + 1];
      if (next === undefined || this.#compare(index, next) !== 0) sorted.push(this.at(index));
    });
    return sorted;
  }

  #compare(a: number, b: number): number {
    return this.startAt(a) - this.startAt(b) || this.timeAt(b) - this.timeAt(a);
  }
}
