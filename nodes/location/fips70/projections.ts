/* All use of proj4. No definition names a datum: given NAD27, proj4 applies no shift and does not say so. */
import type { Converter } from "proj4";
import { lazy } from "../../core/lazy";
import type { Position } from "../../core/position";
import { US_SURVEY_FOOT } from "../common/units";
import type { Zone } from "./zones";

export type Plane = readonly [x: number, y: number];

export interface Projection {
  forward(position: Position): Plane;
  inverse(point: Plane): Position;
}

const proj4 = lazy(() => require("proj4") as (from: string, to: string) => Converter);

/** There are 134 zones, 120 halves of UTM zones and a few shifts, so this cannot grow far. */
const converters = new Map<string, Converter>();

function projection(from: string, to: string): Projection {
  const converter = converters.get(to) ?? proj4()(from, to);
  converters.set(to, converter);
  return {
    forward: ({ lat, lon }) => converter.forward<[number, number]>([lon, lat]),
    inverse(point) {
      const [lon = NaN, lat = NaN] = converter.inverse([...point]);
      return { lat, lon };
    },
  };
}

export function utmProjection(zone: number, south: boolean): Projection {
  return projection("+proj=longlat +ellps=WGS84", `+proj=utm +zone=${zone}${south ? " +south" : ""} +ellps=WGS84`);
}

function method({ projection: name, parameters }: Zone): string {
  const { lat0, lon0, lat1 = lat0, lat2 = lat1, azimuth = 0, gamma = 0 } = parameters;
  switch (name) {
    case "tmerc":
      return `+proj=tmerc +lon_0=${lon0}`;
    case "lcc":
      return `+proj=lcc +lon_0=${lon0} +lat_1=${lat1} +lat_2=${lat2}`;
    case "omerc":
      return `+proj=omerc +no_uoff +lonc=${lon0} +alpha=${azimuth} +gamma=${gamma}`;
    case "guam":
      return `+proj=aeqd +guam +lon_0=${lon0}`;
  }
}

/** Between a zone's coordinates and latitude and longitude on the zone's own datum. */
export function zoneProjection(zone: Zone): Projection {
  const { lat0, x0, y0, k0 = 1 } = zone.parameters;
  const metres = zone.unit === "metre" ? 1 : US_SURVEY_FOOT;
  // The false origin is in metres whatever the unit.
  const origin = `+lat_0=${lat0} +k_0=${k0} +x_0=${x0 * metres} +y_0=${y0 * metres}`;
  return projection("+proj=longlat +ellps=clrk66", `${method(zone)} ${origin} +to_meter=${metres} +ellps=clrk66`);
}

/** From WGS 84 to a datum on Clarke 1866, given the translation in metres from that datum to WGS 84. */
export function translation(offsets: readonly number[]): Projection {
  return projection("WGS84", `+proj=longlat +ellps=clrk66 +towgs84=${offsets.join(",")}`);
}
