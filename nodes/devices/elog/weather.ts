/* What the simulated logger measures. */
import { wander } from "../../bus/simulator/model";
import { round } from "../../core/values";
import type { Named } from "../common/named";

interface Sensor {
  /** A measure with such a name is this sensor, and else one with one of these units. */
  readonly name: RegExp;
  readonly units: readonly string[];
  readonly mean: number;
  readonly swing: number;
  /** In seconds. */
  readonly period: number;
  readonly decimals: number;
}

/** In the order of the measures that have no telling name or unit. */
const SENSORS: readonly Sensor[] = [
  { name: /^(air)?temp/i, units: ["°C"], mean: 16, swing: 4, period: 900, decimals: 1 },
  { name: /humid/i, units: ["%"], mean: 62, swing: 14, period: 700, decimals: 1 },
  { name: /press/i, units: ["hPa", "mbar"], mean: 1013, swing: 3, period: 1500, decimals: 1 },
  { name: /speed|gust/i, units: ["m/s"], mean: 3.5, swing: 2.5, period: 110, decimals: 1 },
  { name: /direction/i, units: ["°", "deg"], mean: 235, swing: 50, period: 170, decimals: 0 },
  { name: /radia|solar/i, units: ["W/m²", "W/m2"], mean: 480, swing: 260, period: 380, decimals: 0 },
  { name: /rain|precip/i, units: ["mm", "mm/h"], mean: -0.2, swing: 1.2, period: 600, decimals: 1 },
  { name: /soil.?temp/i, units: [], mean: 13, swing: 0.8, period: 2400, decimals: 1 },
  { name: /level|stage/i, units: ["m"], mean: 1.2, swing: 0.15, period: 1300, decimals: 2 },
  { name: /batter|supply/i, units: ["V"], mean: 12.9, swing: 0.3, period: 2000, decimals: 2 },
];

/** The value of a measure now. */
export function weather({ number, name, unit }: Named, seed: number): number {
  const sensor =
    SENSORS.find((one) => one.name.test(name)) ??
    SENSORS.find(({ units }) => units.includes(unit)) ??
    SENSORS[(number - 1) % SENSORS.length];
  if (!sensor) return 0;
  return round(Math.max(0, sensor.mean + sensor.swing * wander(sensor.period, seed + number)), sensor.decimals);
}
