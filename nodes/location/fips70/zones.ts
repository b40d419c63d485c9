/* The State Plane zones and their codes. Clause and table numbers in this folder are those of FIPS PUB 70. */
import { FieldstationError, show } from "../../core/errors";
import { lazy } from "../../core/lazy";
import type { Position } from "../../core/position";
import { own } from "../../core/values";
import { holds, type Area } from "./area";

/** 2.3.1: the two codes of a jurisdiction. */
export interface Jurisdiction {
  readonly state: string;
  readonly stateNumber: string;
}

export interface Zone extends Jurisdiction {
  /** 2.3.2.2: four digits. */
  readonly code: string;
  readonly name: string;
  /** 2.3.2.1: up to two characters, and none where the jurisdiction has one zone. */
  readonly letters: string;
  /** Wyoming alone numbers its zones as well. */
  readonly number?: string;
  readonly epsg: number;
  readonly datum: "NAD27" | "Old Hawaiian" | "Puerto Rico" | "American Samoa 1962" | "Guam 1963";
  readonly unit: "US survey foot" | "metre";
  readonly projection: "tmerc" | "lcc" | "omerc" | "guam";
  readonly parameters: Readonly<
    Record<"lat0" | "lon0" | "x0" | "y0", number> &
      Partial<Record<"lat1" | "lat2" | "k0" | "azimuth" | "gamma", number>>
  >;
  readonly area: Area;
}

/** Where the area in the EPSG dataset is not the one that the standard gives the zone. */
const AREAS: Readonly<Record<string, Area>> = {
  // The dataset has only Louisiana's land, but the zone's parallels lie far out in the Gulf.
  "1703": [-94.05, 25.67, -87.76, 33.03],
  // Table 1, note 3: St. John and St. Thomas share the zone of Puerto Rico.
  "5201": [-67.97, 17.87, -64.6, 18.57],
};

/** Table 2 sends the District of Columbia to Maryland. The islands' letters have changed since 1980. */
const ALIASES: Readonly<Record<string, string>> = { DC: "MD", "11": "MD", PR: "RQ", VI: "VQ", AS: "AQ", GU: "GQ" };

const VIRGIN_ISLANDS: Jurisdiction = { state: "VQ", stateNumber: "78" };
/** The meridian of the Virgin Passage, between Culebra and St. Thomas. */
const VIRGIN_PASSAGE = -65.15;

/** How far outside its area a zone is still used, in degrees: surveys run across zone lines. */
const MARGIN = 1;

/** All 134 zones. The table loads on the first call. */
export const zones = lazy((): readonly Zone[] => {
  const table = require("./data/zones.json") as { zones: Zone[] };
  return table.zones.map((zone) => ({ ...zone, area: AREAS[zone.code] ?? zone.area }));
});

function describe(list: readonly Zone[]): string {
  return list.map(({ code, name }) => `${code} (${name})`).join(", ");
}

/** A code given as a number has lost its leading zero. */
export function zoneByCode(code: string | number): Zone {
  const digits = String(code).trim().padStart(4, "0");
  const zone = zones().find((candidate) => candidate.code === digits);
  if (zone) return zone;
  throw new FieldstationError(
    "UNKNOWN_CODE",
    `Zone ${show(code)} is not one of the four-digit State Plane codes of 1927, such as 3104 for Long Island`,
  );
}

/** Finds the zone of a record, from its jurisdiction in either code and its zone in either notation. */
export function zoneInJurisdiction(jurisdiction: string, zone: string): Zone {
  const wanted = own(ALIASES, jurisdiction) ?? jurisdiction;
  const matches = ({ state, stateNumber }: Jurisdiction): boolean => wanted === state || wanted === stateNumber;
  const local = zones().filter((each) => matches(each) || (each.code === "5201" && matches(VIRGIN_ISLANDS)));
  if (local.length === 0) {
    const message = `Jurisdiction ${show(jurisdiction)} is not the code of a state or territory, such as NY or 36`;
    throw new FieldstationError("UNKNOWN_CODE", message);
  }
  const found = local.find(({ code, letters, number }) => [code, letters, number].includes(zone));
  if (found) return found;
  const expected = local.map(({ code, letters }) => `${letters || "blank"} or ${code}`).join(", ");
  throw new FieldstationError("UNKNOWN_CODE", `${jurisdiction} has no zone ${show(zone)}; it has ${expected}`);
}

export function jurisdictionAt(zone: Zone, { lon }: Position): Jurisdiction {
  return zone.code === "5201" && lon > VIRGIN_PASSAGE ? VIRGIN_ISLANDS : zone;
}

/** Zones follow county lines, and only their bounding boxes are known here, so a choice among several is the user's. */
export function zoneAt(position: Position): Zone {
  const candidates = zones().filter(({ area }) => holds(area, position));
  const [only, another] = candidates;
  const place = `${position.lat}, ${position.lon}`;
  if (!only) throw new FieldstationError("OUT_OF_RANGE", `${place} is in no State Plane zone`);
  if (!another) return only;
  throw new FieldstationError("AMBIGUOUS", `Set the zone: ${place} may be in ${describe(candidates)}`, {
    candidates: candidates.map(({ code }) => code),
  });
}

export function checkNear(zone: Zone, position: Position): void {
  if (holds(zone.area, position, MARGIN)) return;
  throw new FieldstationError(
    "OUT_OF_RANGE",
    `${position.lat}, ${position.lon} is more than ${MARGIN}° outside zone ${describe([zone])}`,
  );
}
