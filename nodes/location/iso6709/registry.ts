/*
 * The reference systems that are known by their code. Codes, axes and units are those of the EPSG Geodetic Parameter
 * Dataset (IOGP), and for ISOGR those that the standard's examples give.
 */
import { DATUMS } from "../../core/datums";
import { lazy } from "../../core/lazy";
import { LAT, LON, TIME, labelledAxis, type Crs } from "./model";

export interface Entry extends Crs {
  /** `EPSG:4326`. */
  readonly id: string;
  readonly title: string;
  /** The code of the same system with, or without, ellipsoidal height. */
  readonly twin?: string;
}

const HEIGHTS = [
  ["EPSG:5714", "MSL height", "mH"],
  ["EPSG:5715", "MSL depth", "mD"],
  ["EPSG:5773", "EGM96 height", "mH"],
  ["EPSG:3855", "EGM2008 height", "mH"],
  ["EPSG:5621", "EVRF2007 height", "mH"],
  ["EPSG:5705", "Baltic 1977 height", "mH"],
  ["EPSG:5703", "NAVD88 height", "mH"],
  ["EPSG:6360", "NAVD88 height (ftUS)", "ftUSH"],
  ["EPSG:6695", "JGD2011 (vertical) height", "mH"],
  ["ISOGR:256", "NAVD88 height", "mH"],
  ["ISOGR:428", "JGD2011 (vertical) height", "mH"],
] as const;

const COMPOUNDS = [
  ["EPSG:9705", "WGS 84", "MSL height"],
  ["EPSG:9707", "WGS 84", "EGM96 height"],
  ["EPSG:9518", "WGS 84", "EGM2008 height"],
  ["EPSG:5498", "NAD83", "NAVD88 height"],
] as const;

export const ISO_8601 = "ISO:8601-1 2019";

function geographic(datum: string, flat: string, spatial: string | undefined, axes = [LAT, LON]): Entry[] {
  const title = axes[0] === LON ? `${datum}, longitude first` : datum;
  const entries: Entry[] = [{ id: flat, title, datum, axes, twin: spatial }];
  if (spatial) {
    const withHeight = [...axes, labelledAxis("mh")];
    entries.push({ id: spatial, title: `${title}, with ellipsoidal height`, datum, axes: withHeight, twin: flat });
  }
  return entries;
}

/** By identifier in capitals. */
export const registry = lazy((): ReadonlyMap<string, Entry> => {
  const entries: Entry[] = [
    ...DATUMS.flatMap(([name, flat, spatial]) =>
      geographic(name, `EPSG:${flat}`, spatial ? `EPSG:${spatial}` : undefined),
    ),
    ...geographic("WGS 84", "OGC:CRS84", "OGC:CRS84h", [LON, LAT]),
    ...geographic("NAD83", "OGC:CRS83", undefined, [LON, LAT]),
    {
      id: "ISOGR:329",
      title: "GDA2020, with ellipsoidal height",
      datum: "GDA2020",
      axes: [LAT, LON, labelledAxis("mh")],
    },
    ...COMPOUNDS.map(([id, datum, height]) => ({
      id,
      title: `${datum} + ${height}`,
      datum,
      axes: [LAT, LON, labelledAxis("mH")],
    })),
    ...HEIGHTS.map(([id, title, label]) => ({ id, title, axes: [labelledAxis(label)] })),
    ...[ISO_8601, "ISO:8601-2 2019"].map((id) => ({ id, title: "Date and time", axes: [TIME] })),
  ];
  return new Map(entries.map((entry) => [entry.id.toUpperCase(), entry]));
});
