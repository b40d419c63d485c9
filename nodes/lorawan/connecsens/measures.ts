/* The layouts of measured values. Each reads its data, fills in the item and adds the observations. */
import type { Observation, Quality } from "../../core/observation";
import { scale, shortestFloat32 } from "../../core/values";
import type { Collector } from "./collector";
import type { Cursor } from "./cursor";
import type { Item } from "./frame";
import type { Quantity } from "./names";

export type Layout = (cursor: Cursor, item: Item, out: Collector) => void;

/** A whole number that stands for (raw × step + offset) × 10^exponent. */
export interface Scalar {
  readonly size: number;
  readonly signed?: boolean;
  /** How many of the low bits hold the value, if not all. */
  readonly bits?: number;
  /** Whether the top two bits are the high and the low alarm. */
  readonly alarms?: boolean;
  readonly step?: number;
  readonly offset?: number;
  readonly exponent?: number;
  /** The raw value that stands for an error. */
  readonly error?: number;
  /** The largest value that the quantity can have. */
  readonly max?: number;
}

export function bit(word: number, index: number): boolean {
  return ((word >>> index) & 1) === 1;
}

/** `flags` has the high alarm in bit 1 and the low alarm in bit 0. */
function alarms(out: Collector, into: Record<string, unknown>, quantity: Quantity, flags: number, suffix = ""): void {
  out.add(quantity, (into.alarmLow = bit(flags, 0)), "good", `${suffix}AlarmLow`);
  out.add(quantity, (into.alarmHigh = bit(flags, 1)), "good", `${suffix}AlarmHigh`);
}

/** `field` is the value's name in the item. */
export function scalar(quantity: Quantity, field: string, spec: Scalar): Layout {
  const { size, signed, bits, step = 1, offset = 0, exponent = 0, error, max = Infinity, alarms: hasAlarms } = spec;
  return (cursor, item, out) => {
    const word = signed ? cursor.signed(size) : cursor.unsigned(size);
    const raw = bits === undefined ? word : word & ((1 << bits) - 1);
    const value = raw === error ? null : scale(raw * step + offset, exponent);
    item[field] = value;
    out.add(quantity, value, value === null ? "faulty" : value > max ? "invalid" : "good");
    if (hasAlarms) alarms(out, item, quantity, word >>> (size * 8 - 2));
  };
}

export function float(quantity: Quantity, field: string): Layout {
  return (cursor, item, out) => {
    const raw = cursor.float();
    const value = Number.isFinite(raw) ? shortestFloat32(raw) : null;
    item[field] = value;
    out.add(quantity, value, value === null ? "invalid" : "good");
  };
}

/** §3.4.12 */
export const digitalInput: Layout = (cursor, item, out) => {
  const byte = cursor.unsigned(1);
  item.inputId = byte >> 1;
  out.add("digitalInput", (item.state = bit(byte, 0)), "good", String(byte >> 1));
};

/** §3.4.14 */
export const acceleration: Layout = (cursor, item, out) => {
  out.add("accelerationX", (item.x = scale(cursor.signed(2), -3)));
  out.add("accelerationY", (item.y = scale(cursor.signed(2), -3)));
  out.add("accelerationZ", (item.z = scale(cursor.signed(2), -3)));
};

/** §3.4.15 */
export const rain: Layout = (cursor, item, out) => {
  const seconds = cursor.unsigned(3);
  const word = cursor.unsigned(2);
  item.intervalSeconds = seconds;
  out.span(out.add("rain", (item.millimetres = scale(word & 0x3fff, -1))), seconds);
  out.add("rain", (item.alarm = bit(word, 14)), "good", "Alarm");
};

const SOIL_ERROR = 255;

/** §3.4.17 and §3.4.18: a reading for each depth, in the short or the long form. */
export function soil({ withFrequency }: { withFrequency: boolean }): Layout {
  return (cursor, item, out) => {
    const readings: Record<string, unknown>[] = [];
    item.readings = readings;
    for (let more = true; more;) {
      const first = cursor.unsigned(1);
      more = bit(first, 7);
      const second = bit(first, 6) ? cursor.unsigned(1) : 0;
      const depth = (first & 0x3f) | ((second & 0x07) << 6);
      const suffix = `${depth}cm`;
      // A depth of 0 is an error: the values may be sound, but where they were taken is not known.
      const quality: Quality = depth === 0 ? "invalid" : "good";
      const tension = cursor.unsigned(1);
      const centibars = tension === SOIL_ERROR ? null : tension;
      const reading: Record<string, unknown> = { depthCm: depth === 0 ? null : depth, centibars };
      readings.push(reading);
      out.add("soilMoisture", centibars, centibars === null ? "faulty" : quality, suffix);
      alarms(out, reading, "soilMoisture", second >> 6, suffix);
      if (!withFrequency) continue;
      const halves = cursor.unsigned(1);
      const celsius = halves === SOIL_ERROR ? null : halves / 2 - 50;
      out.add("soilTemperature", (reading.celsius = celsius), celsius === null ? "missing" : quality, suffix);
      out.add("soilFrequency", (reading.hertz = cursor.variable(4)), quality, suffix);
    }
  };
}

/** §3.4.21: sign and magnitude. */
export const pressure: Layout = (cursor, item, out) => {
  const word = cursor.unsigned(4);
  const tenths = word & 0x0fffffff;
  item.absolute = bit(word, 29);
  const quantity = item.absolute ? "absolutePressure" : "gaugePressure";
  out.add(quantity, (item.pascals = scale(bit(word, 28) ? 0 - tenths : tenths, -1)));
  alarms(out, item, quantity, word >>> 30);
};

/** §3.4.27 */
export const radioactivity: Layout = (cursor, item, out) => {
  out.add("radioactivity", (item.becquerelsPerCubicMetre = cursor.variable(5)));
};

/** §3.4.28 */
export const heater: Layout = (cursor, item, out) => {
  out.add("heater", (item.on = bit(cursor.unsigned(1), 0)));
};

/** §3.4.29: unlike in the other numbers of varying size, all eight bits of the second byte count. */
export const depth: Layout = (cursor, item, out) => {
  const first = cursor.unsigned(1);
  out.add("depth", (item.centimetres = bit(first, 7) ? (first & 0x7f) | (cursor.unsigned(1) << 7) : first));
};

/** Where a wind type has each 9-bit direction and 13-bit speed, and the flag that says it was corrected. */
const WIND_BITS = {
  both: { size: 3, direction: { at: 0, flag: 22 }, speed: { at: 9, flag: 23 } },
  speed: { size: 2, direction: undefined, speed: { at: 0, flag: 13 } },
  direction: { size: 2, direction: { at: 0, flag: 9 }, speed: undefined },
};

/** A weather station can send the wind both as measured and as corrected, so the two have a name each. */
function addWind(out: Collector, quantity: Quantity, value: number, corrected: boolean): Observation {
  return corrected ? out.add(quantity, value, "corrected", "Corrected") : out.add(quantity, value);
}

/** §3.4.23 to §3.4.25 and §3.4.38 to §3.4.43. Averages and gusts end with their period and its rolling step. */
export function wind(kind: "wind" | "windAverage" | "windGust", parts: keyof typeof WIND_BITS): Layout {
  const { size, direction, speed } = WIND_BITS[parts];
  const directionName = `${kind}Direction` as const;
  const speedName = `${kind}Speed` as const;
  return (cursor, item, out) => {
    const word = cursor.unsigned(size);
    let seconds = 0;
    if (kind !== "wind") {
      const timing = cursor.unsigned(3);
      item.periodSeconds = seconds = timing & 0xfff;
      item.rollingStepSeconds = timing >> 12;
    }
    if (direction) {
      const degrees = (item.degrees = (word >> direction.at) & 0x1ff);
      const observation = addWind(out, directionName, degrees, (item.directionCorrected = bit(word, direction.flag)));
      if (degrees > 360) observation.quality = "invalid";
      out.span(observation, seconds);
    }
    if (speed) {
      const value = (item.metresPerSecond = scale((word >> speed.at) & 0x1fff, -2));
      out.span(addWind(out, speedName, value, (item.speedCorrected = bit(word, speed.flag))), seconds);
    }
  };
}

const ANALOG_INPUTS = 8;

/** Eight inputs, and then the battery. */
export const voltageList: Layout = (cursor, item, out) => {
  const volts = Array.from({ length: ANALOG_INPUTS + 1 }, () => scale(cursor.signed(4), -2));
  item.volts = volts;
  volts.forEach((value, index) => {
    if (index < ANALOG_INPUTS) out.add("analogInput", value, "good", String(index + 1));
    else out.add("batteryVoltage", value);
  });
};
