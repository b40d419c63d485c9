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

export function momentKey({ time, start, lat, lon, alt }: Moment): string {
  return `${time} ${start ?? ""} ${lat ?? ""} ${lon ?? ""} ${alt ?? ""}`;
}

interface Gathering {
  readonly text: boolean;
  readonly traits: Pick<Column, "unit" | "simulated" | "intervals">;
  readonly moments: Moment[];
  readonly cells: Cell[];
  readonly flags: Cell[];
}

/** Finds each moment once, so that the columns of a source share them. */
export type Moments = Map<string, Moment>;

export function* columnsOf(
  { source, name, observations }: Named & { readonly observations: Iterable<Observation> },
  target: Target,
  station: Station,
  known: Moments,
): Steps<Column[]> {
  const gathered = new Map<string, Gathering>();
  // An absent value goes with the values around it, whatever unit it names.
  let kind = { text: false, unit: "" };
  let count = 0;
  for (const observation of observations) {
    const cell = target.cellOf(observation);
    if (cell !== null || count === 0) kind = { text: typeof cell === "string", unit: target.unitOf(observation) };
    if (cell !== null) break;
    if (++count % STEP === 0) yield;
  }
  for (const observation of observations) {
    const { time, start, quality } = observation;
    const cell = target.cellOf(observation);
    if (cell !== null) kind = { text: typeof cell === "string", unit: target.unitOf(observation) };
    const traits = { unit: kind.unit, simulated: observation.simulated === true, intervals: start !== undefined };
    const key = `${Number(kind.text)}${Number(traits.simulated)}${Number(traits.intervals)}${kind.unit}`;
    let column = gathered.get(key);
    if (!column) gathered.set(key, (column = { text: kind.text, traits, moments: [], cells: [], flags: [] }));

    const { lat, lon, alt } = observation.lat === undefined ? station : observation;
    const moment = { time, start, lat, lon, alt: observation.alt ?? alt };
    const id = momentKey(moment);
    if (!known.has(id)) known.set(id, moment);
    column.moments.push(known.get(id) ?? moment);
    column.cells.push(cell);
    column.flags.push(flagOf(quality, cell));
    if (++count % STEP === 0) yield;
  }

  const columns: Column[] = [];
  for (const { text, traits, moments, cells, flags } of gathered.values()) {
    const { code, discriminator, description } = target;
    const label = makeLabel(description, cells.some((cell) => cell !== null) ? traits.unit : labelable(traits.unit));
    const fields = yield* (text ? textField : numberField)({ code, discriminator, label }, cells);
    const flag = plainField({ code: "FFFF7AAN", discriminator: 0, label: "QUALITY CONTROL FLAG" }, "A", 1);
    if (flags.some(Boolean)) fields.push({ parameter: flag, cells: flags });
    columns.push({ source, name, target, ...traits, moments, fields });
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
