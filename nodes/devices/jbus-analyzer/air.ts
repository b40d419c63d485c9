/* The air of a simulated town. Each quantity is a function of the time alone, so a history never changes. */
import { wander } from "../../bus/simulator/model";
import { DAY, HOUR } from "../../core/time";
import type { Named } from "../common/named";

type Course = (time: number) => number;

/** A bell of height 1 around an hour of the day. */
function peak(time: number, hour: number, width: number): number {
  const apart = Math.abs((time % DAY) / HOUR - hour);
  return Math.exp(-((Math.min(apart, 24 - apart) / width) ** 2));
}

/** A factor near 1 that changes over days, hours and minutes. */
function weather(time: number, seed: number): number {
  return 1 + 0.25 * wander(200_000, seed, time) + 0.12 * wander(9100, seed, time) + 0.04 * wander(170, seed, time);
}

const traffic: Course = (time) => peak(time, 7.5, 1.8) + 0.8 * peak(time, 18, 2.2);
const sun: Course = (time) => peak(time, 14, 4);
const no: Course = (time) => (2 + 22 * traffic(time)) * weather(time, 1);
const no2: Course = (time) => (9 + 17 * traffic(time)) * weather(time, 2);
const o3: Course = (time) => (19 + 26 * sun(time) - 10 * traffic(time)) * weather(time, 3);
const pm10: Course = (time) => (15 + 11 * traffic(time)) * weather(time, 4);

/** Each gas in ppb, and the µg/m³ that one ppb is at 20 °C. */
const GASES = new Map<string, readonly [Course, number]>([
  ["no", [no, 1.25]],
  ["no2", [no2, 1.91]],
  ["nox", [(time) => no(time) + no2(time), 1.91]],
  ["o3", [o3, 2]],
  ["ozone", [o3, 2]],
  ["so2", [(time) => 1.8 * weather(time, 5), 2.66]],
  ["co", [(time) => (180 + 260 * traffic(time)) * weather(time, 6), 1.16]],
  ["benzene", [(time) => (0.2 + 0.4 * traffic(time)) * weather(time, 7), 3.25]],
]);

const OTHERS = new Map<string, Course>([
  ["pm10", pm10],
  ["pm25", (time) => 0.6 * pm10(time)],
  ["temperature", (time) => (9 + 8 * sun(time)) * weather(time, 8)],
  ["humidity", (time) => 55 - 25 * sun(time) + 20 * weather(time, 9)],
  ["pressure", (time) => 993 + 20 * weather(time, 10)],
]);

/** The measures of an analyzer that the node's table says nothing of. */
export const DEFAULT_MEASURES: readonly Named[] = ["no", "no2", "nox", "o3"].map((name, index) => ({
  number: index + 1,
  name,
  unit: "ppb",
}));

/** How a measure moves, going by its name and its unit. */
export function courseOf({ number, name, unit }: Named): Course {
  const plain = name.normalize("NFKC").toLowerCase();
  const key = plain.replace(/[^a-z\d]/g, "");
  const gas = GASES.get(key);
  if (!gas) return OTHERS.get(key) ?? ((time) => 20 * weather(time, 10 + number));
  const [ppb, micrograms] = gas;
  const factor = (unit.includes("g/m") ? micrograms : 1) / (/^(ppm|mg)/.test(unit) ? 1000 : 1);
  return (time) => factor * ppb(time);
}
