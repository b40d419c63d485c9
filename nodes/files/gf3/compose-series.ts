/* Makes one series, with its header, its definition and its data cycles, from columns of values. */
import { numberField, plainField, type Filled } from "./choose-fields";
import type { Column, Moment } from "./columns";
import { nameOf } from "./layout";
import {
  RECORD,
  SIMULATED,
  SOURCE_COMMENT,
  type Cell,
  type Header,
  type Parameter,
  type Platform,
  type Series,
} from "./model";
import { STEP, type Steps } from "./steps";
import { toGf3Text } from "./text";
import { formatFor } from "./write-definition";

export const SIMULATED_NOTE = "SIMULATED DATA: THESE VALUES COME FROM A SIMULATOR, AND WERE NOT MEASURED.";

const NO_PLATFORM: Platform = {
  type: "",
  typeName: "",
  codeSystem: "",
  code: "",
  name: "",
  cruise: "",
  start: null,
  end: null,
};

const COORDINATES = [
  { axis: "lat", code: "LATD7XXN", label: "LATITUDE (DEG)" },
  { axis: "lon", code: "LOND7XXN", label: "LONGITUDE (DEG)" },
  { axis: "alt", code: "ALTS7XXN", label: "ALTITUDE (M)" },
] as const;

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** The parameters of one clock, each with the way to find its value in an ISO 8601 time. */
function clockFields(method: string, fractions: boolean): { parameter: Parameter; read: (iso: string) => number }[] {
  const part = (identifier: string, label: string, width: number, scale = 1): Parameter =>
    plainField({ code: `${identifier}7${method}N`, discriminator: 0, label }, "I", width, scale);
  const minutes = (iso: string): string => iso.slice(11, 13) + iso.slice(14, 16);
  return [
    { parameter: part("YEAR", "YEAR", 4), read: (iso) => Number(iso.slice(0, 4)) },
    { parameter: part("DATE", "DATE (MMDD)", 4), read: (iso) => Number(iso.slice(5, 7) + iso.slice(8, 10)) },
    ...(fractions
      ? [
          { parameter: part("HHMM", "TIME (HHMM)", 4), read: (iso: string) => Number(minutes(iso)) },
          { parameter: part("SECS", "SECONDS (S)", 5, 0.001), read: (iso: string) => Number(iso.slice(17, 23)) },
        ]
      : [
          {
            parameter: part("TIME", "TIME (HHMMSS)", 6),
            read: (iso: string) => Number(minutes(iso) + iso.slice(17, 19)),
          },
        ]),
  ];
}

function* timeFields(method: string, times: readonly string[]): Steps<Filled[]> {
  const fields: Filled[] = [];
  for (const { parameter, read } of clockFields(
    method,
    times.some((iso) => !iso.endsWith(".000Z")),
  )) {
    const cells: Cell[] = [];
    for (const iso of times) if (cells.push(read(iso)) % STEP === 0) yield;
    fields.push({ parameter, cells });
  }
  return fields;
}

/** A coordinate that never changes is a header parameter. The fixed header alone would round it to 18 m. */
function* placeFields(moments: readonly Moment[]): Steps<{ fixed: Filled[]; moving: Filled[] }> {
  const result = { fixed: [] as Filled[], moving: [] as Filled[] };
  for (const { axis, code, label } of COORDINATES) {
    const cells = moments.map((moment) => moment[axis] ?? null);
    const constant = cells.every((cell) => cell === cells[0]);
    if (constant && cells[0] === null) continue;
    const fields = yield* numberField({ code, discriminator: 0, label }, constant ? cells.slice(0, 1) : cells);
    result[constant ? "fixed" : "moving"].push(...fields);
  }
  return result;
}

function rangeOf(
  moments: readonly Moment[],
  axis: "lat" | "lon" | "alt",
): { min: number; max: number; fixed: boolean } | undefined {
  let [min, max, gaps] = [Infinity, -Infinity, false];
  for (const { [axis]: value } of moments) {
    if (value === undefined) gaps = true;
    else [min, max] = [Math.min(min, value), Math.max(max, value)];
  }
  return min > max ? undefined : { min, max, fixed: min === max && !gaps };
}

/** The fields of a header that say when and where, to the precision that they have. */
function coverage(moments: readonly Moment[]): Partial<Header> {
  const start = moments.map(({ time, start = time }) => start).reduce((a, b) => (a < b ? a : b));
  const header: Partial<Header> = {
    start: `${start.slice(0, 19)}Z`,
    end: `${moments.at(-1)?.time.slice(0, 19) ?? ""}Z`,
  };
  const [lat, lon, alt] = [rangeOf(moments, "lat"), rangeOf(moments, "lon"), rangeOf(moments, "alt")];
  if (lat?.fixed && lon?.fixed) Object.assign(header, { lat: lat.min, lon: lon.min });
  else if (lat && lon) {
    Object.assign(header, { extent: "limits", fromLat: lat.min, fromLon: lon.min, toLat: lat.max, toLon: lon.max });
  }
  // Six columns of tenths of a metre reach 9999.9 m upwards. The ALTS parameter has no such limit.
  if (!alt || alt.max > 9999 || alt.min < -99_999) return header;
  return { ...header, ...(alt.fixed ? { depth: -alt.min } : { minDepth: -alt.max, maxDepth: -alt.min }) };
}

/** A source goes into the fields that have room for it, or else into comments. */
function naming(source: string, blank: Header): { header: Partial<Header>; comments: string[] } {
  const name = toGf3Text(source).trim();
  const platform = { ...NO_PLATFORM, ...blank.platform };
  if (name.length > 22)
    return { header: {}, comments: (name.match(/.{0,59}\S/g) ?? []).map((part) => SOURCE_COMMENT + part) };
  return { header: { identifier: name.length <= 12 ? name : "", platform: { ...platform, name } }, comments: [] };
}

/** `blank` has the fields that all the series of the file share. */
export function* composeSeries(columns: readonly Column[], blank: Header): Steps<Series> {
  const { source = "", simulated = false, intervals = false } = columns[0] ?? {};
  const rows = new Map<Moment, Cell[] | undefined>();
  for (const column of columns) {
    for (const [index, moment] of column.moments.entries()) {
      rows.set(moment, undefined);
      if (index % STEP === 0) yield;
    }
  }
  const moments = [...rows.keys()].sort((a, b) => compare(a.time, b.time));
  const { fixed, moving } = yield* placeFields(moments);
  const leading = [
    ...(intervals
      ? yield* timeFields(
          "ZS",
          moments.map(({ time, start = time }) => start),
        )
      : []),
    ...(yield* timeFields(
      intervals ? "ZE" : "ZT",
      moments.map(({ time }) => time),
    )),
    ...moving,
  ];
  const measured = columns.flatMap(({ fields }) => fields.map(({ parameter }) => parameter));
  const gaps = measured.map(({ code }) => (code === "EEEE7XXN" ? 0 : null));
  const cycles: Cell[][] = [];
  for (const [index, moment] of moments.entries()) {
    const cycle = leading.map(({ cells }) => cells[index] ?? null).concat(gaps);
    rows.set(moment, cycle);
    if (cycles.push(cycle) % 64 === 0) yield;
  }
  let place = leading.length;
  for (const column of columns) {
    for (const { cells } of column.fields) {
      for (const [index, moment] of column.moments.entries()) {
        const cycle = rows.get(moment);
        if (cycle) cycle[place] = cells[index] ?? null;
        if (index % STEP === 0) yield;
      }
      place++;
    }
  }

  const headerParameters = fixed.map(({ parameter }) => parameter);
  const cycleParameters = discriminated([...leading.map(({ parameter }) => parameter), ...measured]);
  const named = naming(source, blank);
  return {
    header: { ...blank, ...named.header, ...coverage(moments), processingId: simulated ? SIMULATED : "" },
    comments: [
      ...named.comments,
      ...(simulated ? [SIMULATED_NOTE] : []),
      ...columns
        .filter(({ target, name }) => name !== nameOf(target))
        .map(({ target, name }) => `${nameOf(target).replace("_", " NO. ")} HOLDS ${toGf3Text(name)}`),
    ],
    cycleDefinition: {
      format: formatFor(headerParameters, cycleParameters, RECORD.cycleDefinition),
      headerParameters,
      cycleParameters,
    },
    cycleData: {
      headerNames: headerParameters.map(nameOf),
      cycleNames: cycleParameters.map(nameOf),
      sets: [{ header: fixed.map(({ cells }) => cells[0] ?? null), cycles }],
    },
  };
}

/** Numbers the flags, and the exponents, where a data cycle has several (5.2.6). */
function discriminated(parameters: readonly Parameter[]): Parameter[] {
  const result = [...parameters];
  for (const repeated of ["FFFF7AAN", "EEEE7XXN"]) {
    const places = parameters.flatMap(({ code }, index) => (code === repeated ? [index] : []));
    for (const [count, index] of places.length > 1 ? places.entries() : []) {
      result[index] = { ...(parameters[index] as Parameter), discriminator: count + 1 };
    }
  }
  return result;
}
