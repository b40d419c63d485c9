import type { Reading } from "../../bus/polling/driver";
import type { Quality, Value } from "../../core/observation";
import { scale } from "../../core/values";

export const REGISTER_COUNT = 15;
export const ADDRESS = { status: 0, gas: 1, setpoints: 12 } as const;

/** The probe refuses set points that are closer than this, in tenths of a degree. */
export const DEAD_BAND = 50;

/** What the gas register holds on each probe of the family. The E4000's is CO2. */
export const GASES: Readonly<Record<number, string>> = {
  0x00: "CO",
  0x01: "O2",
  0x02: "O3",
  0x03: "H2",
  0x04: "CH4",
  0x05: "particle",
  0x06: "radon",
  0x07: "H2S",
  0x0a: "NO2",
  0x0e: "EC",
  0x0f: "CO2",
};
export const E4000_GAS = 0x0f;

type Sensor = "gas" | "climate";

/** Each status, by its code, and what it makes of the two groups of sensors. */
const STATUSES: readonly ({ readonly name: string } & Readonly<Record<Sensor, Quality>>)[] = [
  { name: "warmUp", gas: "invalid", climate: "good" },
  { name: "ok", gas: "good", climate: "good" },
  // The gas sensors are compensated for temperature, and relative humidity is worked out from it.
  { name: "temperatureFault", gas: "suspect", climate: "faulty" },
  // The probe does not say which sensor.
  { name: "sensorFault", gas: "faulty", climate: "faulty" },
  { name: "supplyFault", gas: "faulty", climate: "faulty" },
  { name: "eepromFault", gas: "faulty", climate: "faulty" },
  { name: "notCalibrated", gas: "invalid", climate: "good" },
  { name: "calibrating", gas: "calibration", climate: "good" },
];
const UNKNOWN_STATUS = { gas: "invalid", climate: "invalid" } as const;

/** How a value lies in its register. */
interface Coding {
  decode(word: number): { readonly value: Value; readonly quality?: Quality };
  /** The bits that the value sets in its register. */
  encode(value: Value): number;
}

function unsigned(exponent = 0, max = 0xffff): Coding {
  return {
    decode: (word) => ({ value: scale(word, exponent), quality: word > max ? "invalid" : undefined }),
    encode: (value) => Math.round(scale(Number(value), -exponent)),
  };
}

/** Fifteen bits of value, and a top bit for saturation. */
function concentration(exponent: number): Coding {
  return {
    decode: (word) => ({ value: scale(word & 0x7fff, exponent), quality: word & 0x8000 ? "suspect" : undefined }),
    encode: (value) => Math.round(scale(Number(value), -exponent)),
  };
}

/** The document says two's complement and prints sign and magnitude. In any real range, bit 14 tells them apart. */
const TEMPERATURE: Coding = {
  decode(word) {
    const negative = word & 0x4000 ? word - 0x10000 : 0x8000 - word;
    return { value: scale(word & 0x8000 ? negative : word, -1) };
  },
  encode: (value) => Math.round(10 * Math.abs(Number(value))) | (Number(value) < 0 ? 0x8000 : 0),
};

/** One byte of a register, which is 00 or FF. */
function either(byte: "high" | "low", off: Value, on: Value): Coding {
  const shift = byte === "high" ? 8 : 0;
  return {
    decode(word) {
      const raw = (word >> shift) & 0xff;
      return raw === 0 ? { value: off } : raw === 0xff ? { value: on } : { value: raw, quality: "invalid" };
    },
    encode: (value) => (value === on ? 0xff << shift : 0),
  };
}

const STATUS: Coding = {
  decode: (word) => ({ value: STATUSES[word]?.name ?? `unknown (${word})` }),
  encode: (value) => STATUSES.findIndex(({ name }) => name === value),
};

const PERCENT = unsigned(0, 100);

interface Row {
  readonly address: number;
  readonly name: string;
  readonly coding: Coding;
  readonly unit?: string;
  readonly sensor?: Sensor;
}

export const ROWS: readonly Row[] = [
  { address: 2, name: "co2", coding: concentration(0), unit: "ppm", sensor: "gas" },
  { address: 3, name: "voc", coding: concentration(-2), unit: "ppm", sensor: "gas" },
  { address: 4, name: "temperature", coding: TEMPERATURE, unit: "°C", sensor: "climate" },
  { address: 5, name: "humidity", coding: PERCENT, unit: "%", sensor: "climate" },
  { address: 0, name: "status", coding: STATUS },
  { address: 6, name: "fanSpeed1", coding: either("high", false, true) },
  { address: 6, name: "fanSpeed2", coding: either("low", false, true) },
  { address: 7, name: "fanThreshold1", coding: either("high", 1, 2) },
  { address: 7, name: "fanThreshold2", coding: either("low", 1, 2) },
  { address: 8, name: "fanContact1", coding: either("high", "NO", "NC") },
  { address: 8, name: "fanContact2", coding: either("low", "NO", "NC") },
  { address: 9, name: "fanOutput", coding: PERCENT, unit: "%" },
  { address: 10, name: "heatingOutput", coding: PERCENT, unit: "%" },
  { address: 11, name: "coolingOutput", coding: PERCENT, unit: "%" },
  { address: 12, name: "heatingSetpoint", coding: unsigned(-1), unit: "°C" },
  { address: 13, name: "coolingSetpoint", coding: unsigned(-1), unit: "°C" },
  { address: 14, name: "firmware", coding: unsigned() },
];

/** Decodes all fifteen registers. A gas register other than the E4000's makes the gas readings suspect. */
export function decodeRegisters(data: Buffer): Reading[] {
  const status = STATUSES[data.readUInt16BE(2 * ADDRESS.status)] ?? UNKNOWN_STATUS;
  const doubted = data.readUInt16BE(2 * ADDRESS.gas) !== E4000_GAS;
  return ROWS.map(({ address, name, coding, unit = "", sensor }) => {
    const { value, quality: own } = coding.decode(data.readUInt16BE(2 * address));
    const state = sensor ? status[sensor] : "good";
    const usable = state === "good" || state === "suspect";
    return { name, value, unit, quality: usable ? (own ?? (doubted && sensor === "gas" ? "suspect" : state)) : state };
  });
}
