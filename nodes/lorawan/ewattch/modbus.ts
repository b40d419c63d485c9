/* The Modbus link (section 3.1, part 7, and section 3.4, part 2). */
import { reading, suffix, type FrameObject } from "./model";
import { malformed, unknownCode, type Reader } from "./reader";

export const MODBUS_OBJECT = 0x5c;
export const WRITE_REGISTERS = 0x10;
/** In a function code, says that the device is the master, and that a unit id follows. */
export const ON_THE_BUS = 0x40;
const FAILED = 0x80;

/** The standard applications, which say what the registers mean. From 0x40 on, a code is the user's own. */
export const APPLICATIONS: ReadonlyMap<number, string> = new Map([
  [0x14, "SOCOMEK DIRIS I30"],
  [0x15, "SPIREC"],
  [0x16, "DIRIS A40 ENERGY"],
  [0x17, "SWEGON COMPACT"],
  [0x18, "DIRIS A40 ENERGY - POWER"],
  [0x19, "COUNTIS E53"],
  [0x1a, "COUNTIS E43"],
  [0x1b, "PM710"],
  [0x1c, "PM820"],
  [0x1d, "PM3200"],
  [0x23, "CLIMESPACE"],
  [0x24, "NITREO"],
]);

const EWATTCH_DIAGNOSTICS = 0x00e0;
const COUNTERS = [
  "BusMessages",
  "BusErrors",
  "BusExceptions",
  "ServerMessages",
  "ServerNoResponses",
  "ServerNaks",
  "ServerBusy",
  "BusOverruns",
];

/** Reads what follows the function code. The object ends at `end`. */
export type FunctionReader = (reader: Reader, object: FrameObject, end: number) => void;

function add(object: FrameObject, name: string, value: number, unit?: string): void {
  object.readings.push(reading(`modbus${suffix(object.socket, object.channel)}${name}`, value, unit));
}

/** Reads a first address and a length in bytes, and gives the length in registers. */
function readSpan(reader: Reader, object: FrameObject): { address: number; count: number } {
  const address = reader.unsigned(2);
  const size = reader.byte();
  if (size % 2 !== 0) throw malformed(`the Modbus data has ${size} bytes, but a register has 2`, reader.offset - 1);
  object.address = address;
  object.count = size / 2;
  return { address, count: size / 2 };
}

/** Reads a run of registers, and gives each the name `stem` and its address. */
export function readRegisters(reader: Reader, object: FrameObject, stem: string): void {
  const { address, count } = readSpan(reader, object);
  const values = Array.from({ length: count }, () => reader.unsigned(2));
  object.registers = values;
  values.forEach((value, step) => add(object, `${stem}${address + step}`, value));
}

function skip(reader: Reader, object: FrameObject, end: number): void {
  object.data = reader.hex(Math.max(0, end - reader.offset));
}

function readDiagnostics(reader: Reader, object: FrameObject, end: number): void {
  object.subFunction = reader.unsigned(2);
  if (object.subFunction !== EWATTCH_DIAGNOSTICS) {
    reader.skipped ??= unknownCode("Modbus sub-function", object.subFunction, reader.offset - 2);
    skip(reader, object, end);
    return;
  }
  for (const name of COUNTERS) add(object, name, reader.unsigned(2));
  // Only a device in slave mode sends this.
  if (reader.offset < end) add(object, "SinceLastReception", reader.unsigned(4), "s");
}

function readWritten(reader: Reader, object: FrameObject): void {
  const { address, count } = readSpan(reader, object);
  add(object, "WrittenAddress", address);
  add(object, "WrittenCount", count);
}

function readException(reader: Reader, object: FrameObject): void {
  object.exception = reader.byte();
  add(object, "Exception", object.exception);
}

function onTheBus(read: FunctionReader): FunctionReader {
  return (reader, object, end) => {
    object.unitId = reader.byte();
    add(object, "UnitId", object.unitId);
    read(reader, object, end);
  };
}

const REPLIES: ReadonlyMap<number, FunctionReader> = new Map<number, FunctionReader>([
  [0x03, (reader, object) => readRegisters(reader, object, "Holding")],
  [0x04, (reader, object) => readRegisters(reader, object, "Input")],
  [0x08, readDiagnostics],
  [WRITE_REGISTERS, readWritten],
  [WRITE_REGISTERS | ON_THE_BUS, onTheBus(readWritten)],
  [WRITE_REGISTERS | FAILED, readException],
  [WRITE_REGISTERS | ON_THE_BUS | FAILED, onTheBus(readException)],
]);

/** Reads a Modbus object. It states its own length, so one with an unknown function costs nothing that follows. */
export function readModbus(reader: Reader, object: FrameObject, functions = REPLIES): void {
  const size = reader.ranged(1, "the size of the Modbus object", { min: 2, max: 255 });
  const start = reader.offset;
  object.application = reader.byte();
  const applicationName = APPLICATIONS.get(object.application);
  if (applicationName) object.applicationName = applicationName;
  object.functionCode = reader.byte();

  const read = functions.get(object.functionCode);
  if (!read) reader.skipped ??= unknownCode("Modbus function", object.functionCode, reader.offset - 1);
  (read ?? skip)(reader, object, start + size);
  const used = reader.offset - start;
  if (used !== size) throw malformed(`the Modbus object claims ${size} bytes, but its content has ${used}`, start - 1);
}
