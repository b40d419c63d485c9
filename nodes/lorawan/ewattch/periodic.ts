/* The objects of periodic and event frames (section 3.1). */
import { formatCode } from "../../core/bytes";
import { FieldstationError } from "../../core/errors";
import type { Quality } from "../../core/observation";
import { MEASURES, type ObjectType } from "./measures";
import { MODBUS_OBJECT, readModbus } from "./modbus";
import { PLACE_BIT, capitalise, reading, suffix, type FrameObject } from "./model";
import { malformed, unknownCode, type Reader } from "./reader";
import { readTic } from "./tic";

const ERROR_BIT = 0x80;
const MBUS = 0x58;
const HISTORY = 0x78;

const ERRORS: ReadonlyMap<number, { error: string; quality: Quality }> = new Map([
  [0x00, { error: "unspecified", quality: "faulty" }],
  [0x20, { error: "out of range", quality: "invalid" }],
  [0x21, { error: "4-20 mA loop broken", quality: "faulty" }],
]);

const MBUS_DEVICES = ["heat meter", "water meter", "electricity meter", "gas meter"];

/** The seconds in each unit of a history's period. */
const PERIOD_UNITS = [1, 60];

/** The codes of the objects that hold the one being read. */
type Holders = readonly number[];
const TOP_LEVEL: Holders = [];

interface PeriodicType extends Omit<ObjectType, "read"> {
  readonly read: (reader: Reader, object: FrameObject, holders: Holders) => void;
}

const TYPES: ReadonlyMap<number, PeriodicType> = new Map<number, PeriodicType>([
  ...MEASURES,
  [0x50, { name: "tic", read: readTic }],
  [MBUS, { name: "mbus", read: readMbus }],
  [MODBUS_OBJECT, { name: "modbus", read: (reader, object) => readModbus(reader, object) }],
  [HISTORY, { name: "history", read: readHistory }],
]);

function readError(reader: Reader, object: FrameObject, { name, unit, channels = 1 }: PeriodicType): void {
  const errorCode = reader.byte();
  const known = ERRORS.get(errorCode);
  object.errorCode = errorCode;
  if (known) object.error = known.error;
  for (let step = 0; step < channels; step++) {
    const place = suffix(object.socket, object.channel + step);
    object.readings.push({
      ...reading(name + place, null, unit, known?.quality ?? "faulty"),
      code: formatCode(errorCode),
    });
  }
}

function typeOf(reader: Reader, head: number, holders: Holders): PeriodicType {
  const code = head & ~(ERROR_BIT | PLACE_BIT);
  const type = TYPES.get(code);
  if (!type) throw unknownCode("object", head, reader.offset - 1);
  if (holders.length > 0 && holders.includes(code)) {
    throw malformed(`one ${type.name} object is inside another`, reader.offset - 1);
  }
  return type;
}

/** Reads one object. It joins the list first, so that what it holds before an unknown code is kept. */
export function readPeriodic(reader: Reader, list: FrameObject[], holders = TOP_LEVEL): FrameObject {
  const head = reader.byte();
  const type = typeOf(reader, head, holders);
  const object = reader.open(head, head & ~(ERROR_BIT | PLACE_BIT), type.name);
  list.push(object);
  if (head & ERROR_BIT) readError(reader, object, type);
  else type.read(reader, object, holders);
  return object;
}

function rename(objects: readonly FrameObject[], prefix: string): void {
  for (const object of objects) {
    for (const each of object.readings) each.name = prefix + capitalise(each.name);
    rename(object.objects ?? [], prefix);
  }
}

function readMbus(reader: Reader, object: FrameObject, holders: Holders): void {
  const address = reader.byte();
  const descriptor = reader.byte();
  const deviceType = MBUS_DEVICES[descriptor >> 4];
  object.address = address;
  object.deviceTypeCode = descriptor >> 4;
  if (deviceType) object.deviceType = deviceType;
  object.objects = [];
  try {
    for (let left = descriptor & 0x0f; left > 0; left--) {
      reader.within = object.type;
      readPeriodic(reader, object.objects, [...holders, MBUS]);
    }
  } finally {
    // Also after an unknown code, or the meter's temperature would pass for the device's own.
    rename(object.objects, `mbus${address}${suffix(object.socket, object.channel)}`);
  }
}

/** The present value comes as a whole object. Each earlier one is that object again, less its code and place. */
function readHistory(reader: Reader, object: FrameObject, holders: Holders): void {
  const descriptor = reader.byte();
  const unitCode = (descriptor >> 2) & 0x03;
  const unit = PERIOD_UNITS[unitCode];
  if (unit === undefined) throw unknownCode("unit of a history's period", unitCode, reader.offset - 1);
  const interval = unit * reader.ranged(descriptor & 0x02 ? 2 : 1, "the history's period", { min: 1, max: 0xffff });
  object.interval = interval;
  object.objects = [];

  const inside = [...holders, HISTORY];
  const start = reader.offset;
  const present = readPeriodic(reader, object.objects, inside);
  present.age = 0;
  if (present.errorCode !== undefined) {
    if (reader.left === 0) return;
    throw new FieldstationError(
      "UNKNOWN_CODE",
      `The history at byte ${start} is of an error, and the document does not say what follows one`,
      { offset: start, objectCode: reader.bytes[start] },
    );
  }

  const { code, socket, channel } = present;
  const head = reader.bytes[start] as number;
  const type = typeOf(reader, head, inside);
  const first = reader.bytes[start + 1 + (head & PLACE_BIT)];
  for (let step = 1; step <= (descriptor >> 4) + 1; step++) {
    if (type.described && reader.left > 0 && reader.bytes[reader.offset] !== first) {
      throw malformed(`an earlier ${type.name} value is not described as the present one is`, reader.offset);
    }
    const earlier: FrameObject = { code, type: type.name, socket, channel, readings: [], age: step * interval };
    object.objects.push(earlier);
    type.read(reader, earlier, inside);
  }
}
