import { scale, shortestFloat32 } from "../../core/values";
import { reading, type Index, type Reading } from "./model";
import type { Reader } from "./reader";

/** How one number is sent. Its multiplier is `times` × 10^`exponent`. */
export interface Quantity {
  readonly name: string;
  readonly unit: string;
  readonly size: number;
  readonly coding?: "signed" | "float";
  readonly times?: number;
  readonly exponent?: number;
  /** A greater value is outside what the document allows, or saturated, and so is suspect. */
  readonly max?: number;
  readonly index?: Index;
  /** Whether the top bit says that the index has rolled over, and so is no part of the value. */
  readonly rolloverBit?: boolean;
}

/** The index of a meter that the device only reads. It has no rollover bit. */
const METER_INDEX: Index = Object.freeze({});

/** An index that the device counts itself. */
function rolling(name: string, unit: string, size: number, times = 1): Quantity {
  return { name, unit, size, times, rolloverBit: true, index: Object.freeze({ modulus: 2 ** (8 * size - 1) * times }) };
}

const CURRENT_INDEX = rolling("currentIndex", "mAh", 3, 10);
const CURRENT: Quantity = { name: "current", unit: "mA", size: 3 };

/** The document gives a Squid's indexes no rollover bit, so their values keep all 24. */
export const SQUID_INDEX: Quantity = { ...CURRENT_INDEX, rolloverBit: false };

/** The objects that hold one number, by their code (section 3.1). */
export const SIMPLE_OBJECTS: ReadonlyMap<number, Quantity> = new Map([
  [0x00, { name: "temperature", unit: "°C", size: 2, coding: "signed", exponent: -2 }],
  [0x02, { name: "iaq", unit: "", size: 1, times: 2, max: 500 }],
  [0x04, { name: "humidity", unit: "%RH", size: 1, times: 5, exponent: -1, max: 100 }],
  [0x06, { name: "atmosphericPressure", unit: "Pa", size: 2, times: 5 }],
  [0x08, { name: "co2", unit: "ppm", size: 2 }],
  [0x0a, { name: "co2Equivalent", unit: "ppm", size: 2 }],
  [0x0c, rolling("pulseCount", "", 2)],
  [0x0e, rolling("timeCount", "s", 3)],
  [0x10, { name: "illuminance", unit: "lx", size: 2, max: 65534 }],
  [0x14, rolling("presenceTime", "s", 2, 10)],
  [0x16, { name: "pressure", unit: "barg", size: 2, coding: "signed", exponent: -2 }],
  [0x18, { name: "flow", unit: "m³/h", size: 2, exponent: -2 }],
  [0x1a, { name: "volume", unit: "m³", size: 2, index: METER_INDEX }],
  [0x1c, { name: "volume", unit: "m³", size: 4, coding: "float", index: METER_INDEX }],
  [0x44, { name: "activeEnergy", unit: "kWh", size: 4, index: METER_INDEX }],
  [0x46, { name: "reactiveEnergy", unit: "kvarh", size: 4, index: METER_INDEX }],
]);

/**
 * The series that an energy meter sends, by its measure type. Types 3 to 12 are as the vendor's decoder and real Squid
 * Pro frames have them; the document stops at 3, and gives that three series.
 */
export const MEASURE_TYPES: readonly (readonly Quantity[])[] = [
  [CURRENT_INDEX],
  [CURRENT],
  [CURRENT_INDEX, CURRENT],
  [rolling("consumedActiveEnergyIndex", "Wh", 3, 10)],
  [{ name: "activePower", unit: "W", size: 3, coding: "signed" }],
  [rolling("producedActiveEnergyIndex", "Wh", 3, 10)],
  [rolling("positiveReactiveEnergyIndex", "varh", 3, 10)],
  [rolling("negativeReactiveEnergyIndex", "varh", 3, 10)],
  [{ name: "reactivePower", unit: "var", size: 3, coding: "signed" }],
  [rolling("apparentEnergyIndex", "VAh", 3, 10)],
  [{ name: "voltage", unit: "V", size: 2, exponent: -1 }],
  [{ name: "apparentPower", unit: "VA", size: 3 }],
  [{ name: "frequency", unit: "Hz", size: 2, exponent: -2 }],
];

function readRaw(reader: Reader, { size, coding }: Quantity): number {
  if (coding === undefined) return reader.unsigned(size);
  return coding === "signed" ? reader.signed(size) : shortestFloat32(reader.bytes.readFloatLE(reader.take(size)));
}

/** Reads a quantity. `place` ends its name. */
export function readQuantity(reader: Reader, quantity: Quantity, place: string): Reading {
  const { unit, times = 1, exponent, max = Infinity, index } = quantity;
  const name = quantity.name + place;
  const raw = readRaw(reader, quantity) * times;
  if (!Number.isFinite(raw)) return reading(name, null, unit, "invalid");
  const value = exponent === undefined ? raw : scale(raw, exponent);
  const quality = value > max ? "suspect" : "good";
  if (index === undefined) return { name, value, unit, quality };
  if (!quantity.rolloverBit || index.modulus === undefined) return { name, value, unit, quality, index };
  return { name, value: value % index.modulus, unit, quality, index, rollover: value >= index.modulus };
}

const BATTERY_STATES = ["critical", "low", "normal", "normal", "normal", "normal", "normal", "normal", "mains"];

/** The level is on a scale of 0 to 7, and 8 stands for mains power. */
export function readBattery(reader: Reader, place: string): Reading[] {
  const level = reader.byte();
  const state = BATTERY_STATES[level];
  return [
    reading(`batteryLevel${place}`, level, "", state ? "good" : "suspect"),
    reading(`batteryState${place}`, state ?? null, "", state ? "good" : "invalid"),
  ];
}
