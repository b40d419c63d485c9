/* The logger's Modbus registers and coils (3.2). */

export const MEASURES = 99;
export const FLOATS_PER_READ = 60;

export const ADDRESS = { floats: 0, integers: 1000, clock: 2000, configuration: 2010 } as const;
export const CLOCK_WORDS = 3;

/** What a measure in error holds, unless the logger has been given other values. */
export const FACTORY_ERROR_VALUES = { integerErrorValue: -1, floatErrorValue: -999_999 } as const;

/** The measures that a configuration can switch off. */
export const SWITCHABLE = 32;

export const ACTUATORS = 7;
export const FIRST_ERROR_COIL = 8;
export const COILS = 40;

/** Function 15 clears the errors by writing this many zeros from address 0 (3.2.5). */
export const CLEARED_COILS = 32;

/** By the number of the coil, which is one more than its address (3.2.1). */
const ERRORS: Readonly<Record<number, string>> = {
  9: "readAfterWrite",
  10: "invalidConfiguration",
  11: "pageSearch",
  12: "searchLoopLimit",
  13: "acquisitionQueueOverrun",
  14: "storageQueueOverrun",
  16: "pageWrite",
  17: "pagesLost",
  18: "sectorErase",
  19: "memoryTimeout",
  20: "unsupportedMemory",
  21: "messageChecksum",
  22: "messageRepeated",
  23: "messageLost",
  24: "slaveEeprom",
  25: "slaveNotConfigured",
  26: "messageOverflow",
  27: "slaveQueueFull",
  28: "cissSyntax",
  29: "cissUnspecified",
  30: "cissBadCommandCode",
  31: "cissBadParameter",
  32: "cissParameterOutOfRange",
  33: "cissUnrecognizedCdv",
  34: "cissBeyondMaxClassLevel",
  35: "cissParameterIndexOutOfRange",
  36: "cissClassIndexOutOfRange",
  37: "cissRequestNotPermitted",
};

/** The errors that are set among all the coils. One that the document calls unused goes by its number. */
export function errorNames(coils: readonly boolean[]): string[] {
  return coils.flatMap((set, address) =>
    set && address >= FIRST_ERROR_COIL ? (ERRORS[address + 1] ?? `coil${address + 1}`) : [],
  );
}

/** A is a float's highest byte, and D its lowest. Each of these moves is its own inverse. */
const TO_ABCD = {
  CDAB: (bytes: Buffer): Buffer => bytes.swap32().swap16(),
  BADC: (bytes: Buffer): Buffer => bytes.swap16(),
  ABCD: (bytes: Buffer): Buffer => bytes,
};

export type WordOrder = keyof typeof TO_ABCD;
export const WORD_ORDERS = Object.keys(TO_ABCD) as WordOrder[];

export function decodeFloat(bytes: Buffer, order: WordOrder): number {
  return TO_ABCD[order](Buffer.from(bytes)).readFloatBE();
}

export function encodeFloat(value: number, order: WordOrder): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return TO_ABCD[order](bytes);
}

export interface Configuration {
  readonly integerErrorValue: number;
  readonly floatErrorValue: number;
  readonly activeMeasures: readonly number[];
}

export const ALL_ACTIVE: readonly number[] = Array.from({ length: SWITCHABLE }, (_, index) => index + 1);

/** Unlike all that is read, these five registers are little-endian throughout (3.2.6). */
export function encodeConfiguration({ integerErrorValue, floatErrorValue, activeMeasures }: Configuration): Buffer {
  const data = Buffer.alloc(10);
  data.writeInt16LE(integerErrorValue, 0);
  data.writeFloatLE(floatErrorValue, 2);
  data.writeInt32LE(
    activeMeasures.reduce((mask, number) => mask | (1 << (number - 1)), 0),
    6,
  );
  return data;
}

export function decodeConfiguration(data: Buffer): Configuration {
  return {
    integerErrorValue: data.readInt16LE(0),
    floatErrorValue: data.readFloatLE(2),
    activeMeasures: ALL_ACTIVE.filter((number) => data.readInt32LE(6) & (1 << (number - 1))),
  };
}
