import type { Position } from "../../core/position";

/** In degrees. One whose west lies beyond its east crosses the antimeridian. */
export type Area = readonly [west: number, south: number, east: number, north: number];

export function holds([west, south, east, north]: Area, { lat, lon }: Position, margin = 0): boolean {
  const eastwards = (degrees: number): number => (degrees - west + margin + 360) % 360;
  return lat >= south - margin && lat <= north + margin && eastwards(lon) <= eastwards(east + margin);
}
