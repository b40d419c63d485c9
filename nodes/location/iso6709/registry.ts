/*
 * The reference systems that are known by their code. Codes, axes and units are those of the EPSG Geodetic Parameter
 * Dataset (IOGP), and for ISOGR those that the standard's examples give.
 */
import { lazy } from "../../core/lazy";
import { LAT, LON, TIME, labelledAxis, type Crs } from "./model";

export interface Entry extends Crs {
  /** `EPSG:4326`. */
  readonly id: string;
  readonly title: string;
  /** The code of the same system with, or without, ellipsoidal height. */
  readonly twin?: string;
}

/** Datums that agree with WGS 84 to a few metres: the name, the 2D and 3D EPSG codes, and other names. */
const DATUMS: readonly (readonly [name: string, flat: number, spatial: number | null, ...aliases: string[]])[] = [
  ["WGS 84", 4326, 4979, "WGS 1984", "World Geodetic System 1984"],
  ["WGS 84 (G1762)", 9057, 7665],
  ["WGS 84 (G2139)", 9755, 9754],
  ["ITRF2000", 8997, 7909, "International Terrestrial Reference Frame 2000"],
  ["ITRF2005", 8998, 7910, "International Terrestrial Reference Frame 2005"],
  ["ITRF2008", 8999, 7911, "International Terrestrial Reference Frame 2008"],
  ["ITRF2014", 9000, 7912, "International Terrestrial Reference Frame 2014"],
  ["ITRF2020", 9990, 9989, "International Terrestrial Reference Frame 2020"],
  ["ETRS89", 4258, 4937, "European Terrestrial Reference System 1989"],
  ["RGF93 v1", 4171, 4965, "RGF93"],
  ["GSK-2011", 7683, 7682],
  ["PZ-90.11", 9475, 7680],
  ["NAD83", 4269, null, "NAD 1983", "North American Datum 1983"],
  ["NAD83(2011)", 6318, 6319],
  ["NAD83(CSRS)", 4617, 4955],
  ["SIRGAS 2000", 4674, 4989],
  ["GDA94", 4283, 4939, "Geocentric Datum of Australia 1994"],
  ["GDA2020", 7844, 7843, "Geocentric Datum of Australia 2020"],
  ["NZGD2000", 4167, 4959, "New Zealand Geodetic Datum 2000"],
  ["JGD2011", 6668, 6667, "Japanese Geodetic Datum 2011"],
];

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

/** `WGS_84`, `wgs84` and Esri's `D_WGS_1984` differ only in how they are spelt. */
function spelling(name: string): string {
  return name.toLowerCase().replace(/^d_|ensemble$|[\s_().-]/g, "");
}

const datumsBySpelling = lazy(
  () => new Map(DATUMS.flatMap(([name, , , ...aliases]) => [name, ...aliases].map((alias) => [spelling(alias), name]))),
);

/** The usual name of a datum that agrees with WGS 84. */
export function findDatum(name: string): string | undefined {
  return datumsBySpelling().get(spelling(name));
}
