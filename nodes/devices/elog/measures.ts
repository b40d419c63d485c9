import type { Reading } from "../../bus/polling/driver";
import { numbered, refuseRepeats, type Named } from "../common/named";
import { FACTORY_ERROR_VALUES } from "./map";
import type { ElogSettings } from "./settings";

export interface Measure extends Named {
  readonly decimals?: number | undefined;
}

/** A measure's number, or why it has none. */
export type Sample = number | "faulty" | "invalid" | "missing";

/** The rows of the table, or else the first `count` measures. */
export function chosenMeasures({ measures }: ElogSettings, count: number): readonly Measure[] {
  return measures.length > 0 ? measures : numbered("measure", count);
}

/** `otherNames` are those of the node's other readings. */
export function checkMeasures(measures: readonly Measure[], otherNames: readonly string[]): void {
  refuseRepeats(
    "The measure number",
    measures.map(({ number }) => number),
  );
  refuseRepeats("The name", [...measures.map(({ name }) => name), ...otherNames]);
}

/** Loading a configuration into the logger brings the factory's value back (3.2.6), so that one always counts. */
export function isErrorValue(value: number, { floatErrorValue }: ElogSettings): boolean {
  return value === FACTORY_ERROR_VALUES.floatErrorValue || Math.fround(value) === Math.fround(floatErrorValue);
}

export function measureReading({ name, unit }: Measure, sample: Sample, time: string): Reading {
  return typeof sample === "number"
    ? { name, unit, time, value: sample, quality: "good" }
    : { name, unit, time, value: null, quality: sample };
}
