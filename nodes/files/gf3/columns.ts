/* Sorts observations into the columns of data cycles, and the columns into series. */
import type { Observation, Quality } from "../../core/observation";
import type { Named } from "../common/mapping";
import { numberField, plainField, textField, type Filled } from "./choose-fields";
import { nameOf } from "./layout";
import type { Cell } from "./model";
import { STEP, type Steps } from "./steps";
import type { Target } from "./targets";
import { makeLabel } from "./units";
import { fieldList, widthOf } from "./write-definition";

/** When and where, which is what the values of a data cycle share. */
export type Moment = Pick<Observation, "time" | "start" | "lat" | "lon" | "alt">;

export type Station = Pick<Moment, "lat" | "lon" | "alt">;

/** The values of one source and name that are alike enough for one parameter. */
export interface Column extends Named {
  readonly target: Target;
  readonly unit: string;
  readonly simulated: boolean;
  readonly intervals: boolean;
  readonly moments: readonly Moment[];
  /** The value, with its exponent before it and its flag after it where it needs them. */
  readonly fields: readonly Filled[];
}

/** A good value stays unflagged, since A would claim that quality control checks were made (Annex VI). */
function flagOf(quality: Quality, cell: Cell): string | null {
  if (quality === "good" || (quality === "missing" && cell === null)) return null;
  if (quality === "corrected" || quality === "estimated") return "R";
  return quality === "suspect" ? "S" : "M";
}

/** Finds each moment once, so that the columns of a source share them. */
export class Moments {
  readonly #byTime = new Map<string, Moment>();
  /** Those that share their time with an earlier one, as down a profile. */
  readonly #others = new Map<string, Moment>();

  constructor(readonly station: Station) {}

  of(observation: Observation): Moment {
    const { time, start } = observation;
    const { lat, lon, alt: height } = observation.lat === undefined ? this.station : observation;
    const alt = observation.alt ?? height;
    const first = this.#byTime.get(time);
    if (first && first.start === start && first.lat === lat && first.lon === lon && first.alt === alt) return first;
    const [known, key] = first ? [this.#others, [time, start, lat, lon, alt].join()] : [this.#byTime, time];
    const moment = known.get(key) ?? { time, start, lat, lon, alt };
    known.set(key, moment);
    return moment;
  }
}

interface Gathering extends Pick<Column, "unit" | "simulated" | "intervals"> {
  readonly text: boolean;
  readonly moments: Moment[];
  readonly cells: Cell[];
  /** It stops at the last value that has a flag. */
  readonly flags: Cell[];
}

/** The first value that is not absent, or else the first. */
function* firstValue(observations: Iterable<Observation>): Steps<Observation | undefined> {
  let first: Observation | undefined;
  let count = 0;
  for (const observation of observations) {
    if (observation.value !== null) return observation;
    first ??= observation;
    if (++count % STEP === 0) yield;
  }
  return first;
}

function* gather(observations: Iterable<Observation>, target: Target, moments: Moments): Steps<Gathering[]> {
  const first = yield* firstValue(observations);
  if (!first) return [];
  const gathered = new Map<string, Gathering>();
  let column: Gathering | undefined;
  let [text, unit] = [typeof target.cellOf(first) === "string", target.unitOf(first)];
  let count = 0;
  for (const observation of observations) {
    const cell = target.cellOf(observation);
    // An absent value goes with the values around it, whatever unit it names.
    if (cell !== null) {
      text = typeof cell === "string";
      unit = target.unitOf(observation);
    }
    const simulated = observation.simulated === true;
    const intervals = observation.start !== undefined;
    if (
      column?.text !== text ||
      column.unit !== unit ||
      column.simulated !== simulated ||
      column.intervals !== intervals
    ) {
      const key = [text, simulated, intervals, unit].join();
      column = gathered.get(key) ?? { text, unit, simulated, intervals, moments: [], cells: [], flags: [] };
      gathered.set(key, column);
    }
    const flag = flagOf(observation.quality, cell);
    while (flag && column.flags.length < column.cells.length) column.flags.push(null);
    if (flag) column.flags.push(flag);
    column.moments.push(moments.of(observation));
    column.cells.push(cell);
    if (++count % STEP === 0) yield;
  }
  return [...gathered.values()];
}

export function* columnsOf(
  { source, name, observations }: Named & { readonly observations: Iterable<Observation> },
  target: Target,
  moments: Moments,
): Steps<Column[]> {
  const columns: Column[] = [];
  for (const { text, cells, flags, ...traits } of yield* gather(observations, target, moments)) {
    const { code, discriminator, description } = target;
    const label = makeLabel(description, cells.some((cell) => cell !== null) ? traits.unit : labelable(traits.unit));
    const fields = yield* (text ? textField : numberField)({ code, discriminator, label }, cells);
    const flag = plainField({ code: "FFFF7AAN", discriminator: 0, label: "QUALITY CONTROL FLAG" }, "A", 1);
    if (flags.length > 0) fields.push({ parameter: flag, cells: flags });
    columns.push({ source, name, target, ...traits, fields });
  }
  return columns;
}

/** The unit of a column with no value at all has passed no check, and must not hold the file up. */
function labelable(unit: string): string {
  try {
    makeLabel("", unit);
    return unit;
  } catch {
    return "";
  }
}

/** What the time and the place leave of a format's 180 characters and of a record's 1900 bytes. */
const ROOM = { format: 110, bytes: 1750, parameters: 900 };

function takes(series: readonly Column[], column: Column): boolean {
  const [first] = series;
  if (first?.simulated !== column.simulated || first.intervals !== column.intervals) return false;
  if (series.some(({ target }) => nameOf(target) === nameOf(column.target))) return false;
  const parameters = [...series, column].flatMap(({ fields }) => fields.map(({ parameter }) => parameter));
  return (
    parameters.length <= ROOM.parameters &&
    widthOf(parameters) <= ROOM.bytes &&
    fieldList(parameters).length <= ROOM.format
  );
}

/** Groups the columns of one source into as few series as GF3 has room for. */
export function* groupColumns(columns: readonly Column[]): Steps<Column[][]> {
  const groups: Column[][] = [];
  for (const column of columns) {
    const group = groups.slice(-8).find((each) => takes(each, column));
    if (group) group.push(column);
    else groups.push([column]);
    yield;
  }
  return groups;
}
