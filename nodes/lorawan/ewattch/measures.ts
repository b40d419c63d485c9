/* The periodic objects of section 3.1 that hold measures, as opposed to links and other objects. */
import { scale } from "../../core/values";
import { reading, suffix, type FrameObject } from "./model";
import { SQUID_INDEX, MEASURE_TYPES, SIMPLE_OBJECTS, readBattery, readQuantity, type Quantity } from "./quantities";
import { unknownCode, type Reader } from "./reader";

export interface ObjectType {
  /** Also the name of the null that stands in for the value when the device sends an error. */
  readonly name: string;
  readonly unit?: string;
  /** How many channels it covers, starting with its own. */
  readonly channels?: number;
  /** Whether its first byte describes the input, and so is the same throughout a history. */
  readonly described?: boolean;
  readonly read: (reader: Reader, object: FrameObject) => void;
}

function placeOf({ socket, channel }: FrameObject, step = 0): string {
  return suffix(socket, channel + step);
}

function readSeries(reader: Reader, object: FrameObject, quantity: Quantity, count: number): void {
  for (let step = 0; step < count; step++) object.readings.push(readQuantity(reader, quantity, placeOf(object, step)));
}

function simple(quantity: Quantity): ObjectType {
  return {
    name: quantity.name,
    unit: quantity.unit,
    read(reader, object) {
      object.readings = [readQuantity(reader, quantity, placeOf(object))];
    },
  };
}

/** One bit per channel, from the lowest. 1 is a closed contact, or a relay that is on. */
function bits(name: string, channels: number): ObjectType {
  return {
    name,
    channels,
    read(reader, object) {
      const states = reader.byte();
      for (let step = 0; step < channels; step++) {
        object.readings.push(reading(name + placeOf(object, step), (states >> step) & 1));
      }
    },
  };
}

/** A byte with a unit code and a size less one, then a number of 1 to 8 bytes. */
function readSized(reader: Reader, signed: boolean): { unitCode: number; raw: bigint } {
  const descriptor = reader.byte();
  const bytes = reader.slice((descriptor & 0x07) + 1);
  const raw = bytes.reduceRight((sum, byte) => sum * 256n + BigInt(byte), 0n);
  return { unitCode: descriptor >> 3, raw: signed ? BigInt.asIntN(8 * bytes.length, raw) : raw };
}

/** Goes through text, which gives the nearest number even where the whole number or the power of ten is not exact. */
function decimal(raw: bigint, exponent: number): number {
  return Number(`${raw.toString()}e${exponent}`);
}

function readMass(reader: Reader, object: FrameObject): void {
  const { unitCode, raw } = readSized(reader, true);
  object.unitCode = unitCode;
  object.readings.push(reading(`mass${placeOf(object)}`, decimal(raw, unitCode), "mg"));
}

/** Each unit code after the first of a range is ten times finer. */
const CAPTURE_UNITS = [
  { first: 0x00, last: 0x07, name: "captureTime", unit: "s", exponent: 1 },
  { first: 0x10, last: 0x13, name: "dutyCycle", unit: "%", exponent: 0 },
];

function readCapture(reader: Reader, object: FrameObject): void {
  const { offset } = reader;
  const { unitCode, raw } = readSized(reader, false);
  object.unitCode = unitCode;
  const row = CAPTURE_UNITS.find(({ first, last }) => unitCode >= first && unitCode <= last);
  if (!row) {
    reader.skipped ??= unknownCode("capture unit", unitCode, offset);
    return;
  }
  const value = decimal(raw, row.exponent - (unitCode - row.first));
  object.readings.push(reading(row.name + placeOf(object), value, row.unit));
}

const ANALOG_EXPONENTS = [-2, -3];
const ANALOG_RANGES = [
  { range: "4-20 mA", unit: "mA" },
  { range: "0-10 V", unit: "V" },
  { range: "0-24 V", unit: "V" },
];

function readAnalogInput(reader: Reader, object: FrameObject): void {
  const { offset } = reader;
  const descriptor = reader.byte();
  const raw = reader.signed(2);
  const exponent = ANALOG_EXPONENTS[descriptor >> 5];
  const row = ANALOG_RANGES[descriptor & 0x1f];
  if (exponent === undefined || !row) {
    reader.skipped ??= unknownCode("precision or range of an analogue input", descriptor, offset);
    return;
  }
  object.range = row.range;
  object.readings.push(reading(`analogInput${placeOf(object)}`, scale(raw, exponent), row.unit));
}

function readEnergyMeter(reader: Reader, object: FrameObject): void {
  const descriptor = reader.byte();
  object.measureType = descriptor & 0x0f;
  const series = MEASURE_TYPES[object.measureType];
  if (!series) throw unknownCode("measure type", object.measureType, reader.offset - 1);
  for (const quantity of series) readSeries(reader, object, quantity, descriptor >> 4);
}

const SQUID_CLAMPS = 12;

export const MEASURES: ReadonlyMap<number, ObjectType> = new Map([
  ...[...SIMPLE_OBJECTS].map(([code, quantity]) => [code, simple(quantity)] as const),
  [0x12, { name: "mass", unit: "mg", read: readMass }],
  [0x20, bits("digitalInput", 1)],
  [0x22, bits("digitalInput", 2)],
  [0x24, bits("digitalInput", 4)],
  [0x26, bits("digitalInput", 8)],
  [0x28, { name: "analogInput", described: true, read: readAnalogInput }],
  [0x2a, { name: "capture", read: readCapture }],
  [0x30, bits("relay", 1)],
  [0x40, { name: "energyMeter", described: true, read: readEnergyMeter }],
  [
    0x48,
    {
      name: SQUID_INDEX.name,
      unit: SQUID_INDEX.unit,
      channels: SQUID_CLAMPS,
      read: (reader, object) => readSeries(reader, object, SQUID_INDEX, SQUID_CLAMPS),
    },
  ],
  [
    0x74,
    { name: "batteryLevel", read: (reader, object) => object.readings.push(...readBattery(reader, placeOf(object))) },
  ],
]);
