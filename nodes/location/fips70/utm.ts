/* 2.2: Universal Transverse Mercator, in plain zones of 6° with no exceptions for Norway or Svalbard. */
import { FieldstationError } from "../../core/errors";
import type { Position } from "../../core/position";
import { readNumber, round } from "../../core/values";
import type { EncodeOptions } from "./options";
import { utmProjection } from "./projections";
import { fixedWidth, readDecimals } from "./record";

export interface UtmPoint extends Position {
  zone: number;
  hemisphere: "N" | "S";
  easting: number;
  northing: number;
}

const SOUTH_LIMIT = -80;
const NORTH_LIMIT = 84;
/** A point on a limit may be rounded past it by half a metre. In degrees. */
const ROUNDING = 1e-5;
const EQUATOR_FROM_SOUTH = 10_000_000;

function checkLatitude(lat: number, slack: number): void {
  if (lat >= SOUTH_LIMIT - slack && lat <= NORTH_LIMIT + slack) return;
  throw new FieldstationError("OUT_OF_RANGE", `UTM covers 80° S to 84° N, but the latitude is ${round(lat, 6)}`);
}

export function readUtm(fields: Readonly<Record<"zone" | "x" | "y", string>>): UtmPoint {
  const south = fields.zone.startsWith("-");
  const zone = readNumber(Number(fields.zone.slice(1)), "UTM zone", { min: 1, max: 60 });
  // A zone is at most 668 km wide, and maps run it on a little into its neighbours.
  const easting = readNumber(Number(fields.x), "Easting", { min: 100_000, max: 900_000 });
  const northing = Number(fields.y);
  const position = utmProjection(zone, south).inverse([easting, northing]);
  checkLatitude(position.lat, ROUNDING);
  return { ...position, zone, hemisphere: south ? "S" : "N", easting, northing };
}

export function writeUtm({ lat, lon }: Position, options: EncodeOptions): string[] {
  checkLatitude(lat, 0);
  const decimals = readDecimals(options.decimals, "utm");
  // A boundary meridian belongs to the zone on its east, so 180° is in zone 1.
  const zone = ((Math.floor(lon / 6) + 30) % 60) + 1;
  const [easting, northing] = utmProjection(zone, lat < 0).forward({ lat, lon });
  // A point that rounds onto the equator is in the north.
  const onEquator = round(northing, decimals) === (lat < 0 ? EQUATOR_FROM_SOUTH : 0);
  return [
    (lat < 0 && !onEquator ? "-" : "+") + fixedWidth(zone, 2, 0),
    fixedWidth(easting, 6, decimals),
    fixedWidth(onEquator ? 0 : northing, 7, decimals),
  ];
}
