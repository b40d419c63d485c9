/* The memory map that all analyzers share (2.4), and how its bytes are coded (2.5). */
import { MINUTE } from "../../core/time";
import { shortestFloat32 } from "../../core/values";

/** A run of 16-bit words. */
export interface Span {
  readonly address: number;
  readonly words: number;
}

export const AREA = {
  identity: { address: 0x00, words: 30 },
  clock: { address: 0x1e, words: 7 },
  parameters: { address: 0x25, words: 100 },
  commands: { address: 0x89, words: 2 },
  commandParameters: { address: 0x8b, words: 40 },
  alarms: { address: 0xb3, words: 2 },
  states: { address: 0xb5, words: 4 },
  faults: { address: 0xb9, words: 2 },
  live: { address: 0xbb, words: 150 },
} as const satisfies Record<string, Span>;

export const HISTORY_ADDRESS = 0x151;
export const MEASURES = 50;
export const PARAMETERS = 50;
export const COMMANDS = 32;
export const COMMAND_PARAMETERS = 20;
/** The quarter hours that the history of one measure holds. */
export const DEPTH = 384;
export const QUARTER_HOUR = 15 * MINUTE;
/** A slot is a status code of two characters, and a float. */
export const SLOT_WORDS = 3;
export const SLOT_BYTES = 2 * SLOT_WORDS;
/** 2.2.5. */
export const READ_LIMIT = 125;

/** Faults 1 to 5 (2.5.11). */
export const STANDARD_FAULTS = [
  "sampleFlowFault",
  "internalTemperatureFault",
  "pressureFault",
  "overRangeFault",
  "backupBatteryFault",
] as const;

/** An exception code is a mask of these (2.2.4). */
export const REFUSAL = {
  "unknown function": 0x01,
  "wrong address": 0x02,
  "write fault": 0x08,
  "command not valid": 0x10,
  "command forbidden": 0x20,
  "command argument out of range": 0x40,
  "command argument missing": 0x80,
} as const;

export function refusalInWords(mask: number): string {
  const reasons = Object.entries(REFUSAL).flatMap(([words, bit]) => (mask & bit ? words : []));
  if (mask === 0 || mask & 0x04) reasons.push("a reason that the protocol does not define");
  return reasons.join(", ");
}

export function liveSpan(measure: number): Span {
  return { address: AREA.live.address + SLOT_WORDS * (measure - 1), words: SLOT_WORDS };
}

export function parameterSpan(parameter: number): Span {
  return { address: AREA.parameters.address + 2 * (parameter - 1), words: 2 };
}

/** `slots` quarter hours of a measure, from the one that is `age` quarter hours older than the newest. */
export function historySpan(measure: number, age: number, slots: number): Span {
  return { address: HISTORY_ADDRESS + SLOT_WORDS * (DEPTH * (measure - 1) + age), words: SLOT_WORDS * slots };
}

/** The bytes of a span, in an image of the memory that starts at address 0. */
export function bytesOf(memory: Buffer, { address, words }: Span): Buffer {
  return memory.subarray(2 * address, 2 * (address + words));
}

/** The numbers of the bits that are set. Bit 1 is the low bit of the first byte, which is a word's high byte. */
export function decodeBits(bytes: Buffer): number[] {
  const numbers = Array.from({ length: 8 * bytes.length }, (_, index) => index + 1);
  return numbers.filter((number) => bytes.readUInt8((number - 1) >> 3) & (1 << ((number - 1) & 7)));
}

export function encodeBits(numbers: Iterable<number>, { words }: Span): Buffer {
  const bytes = Buffer.alloc(2 * words);
  for (const number of numbers) {
    const at = (number - 1) >> 3;
    bytes.writeUInt8(bytes.readUInt8(at) | (1 << ((number - 1) & 7)), at);
  }
  return bytes;
}

const nextFloat = Buffer.alloc(4);

/**
 * A float as its shortest decimal, or null if it is no number. Annex 1 codes 19.7 by cutting bits off, not by
 * rounding. So a float that needs over seven digits is taken for the decimal of up to six that gives it when cut.
 */
export function decodeFloat(bytes: Buffer, offset = 0): number | null {
  const value = bytes.readFloatBE(offset);
  if (!Number.isFinite(value)) return null;
  const shortest = shortestFloat32(value);
  if (Number(shortest.toPrecision(7)) === shortest) return shortest;
  const brief = Number(value.toPrecision(6));
  nextFloat.writeUInt32BE(bytes.readUInt32BE(offset) + 1);
  return Math.abs(brief) > Math.abs(value) && Math.abs(brief) < Math.abs(nextFloat.readFloatBE()) ? brief : shortest;
}

export function encodeFloats(values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeFloatBE(value, 4 * index));
  return bytes;
}

export interface Slot {
  /** The status letter, and the maker's second character if there is one. */
  readonly code: string;
  readonly value: number | null;
}

/** Gives undefined for an empty slot: no status, and a float of null bytes (2.4). */
export function decodeSlot(bytes: Buffer, index = 0): Slot | undefined {
  const at = SLOT_BYTES * index;
  const code = bytes.toString("latin1", at, at + 2).replace(/[\0 ]+$/, "");
  return code === "" && bytes.readUInt32BE(at + 2) === 0 ? undefined : { code, value: decodeFloat(bytes, at + 2) };
}

export interface Identity {
  readonly manufacturer: string;
  readonly model: string;
  readonly serialNumber: string;
  readonly firmware: string;
}

/** Whether bytes are text that is padded with blanks, as 2.4 asks, or with nulls. */
function isText(bytes: Buffer): boolean {
  return /^[ -~\xa0-\xff]*\0*$/.test(bytes.toString("latin1"));
}

/** The bytes at which each text starts and ends. */
const IDENTITY_FIELDS = { manufacturer: [0, 20], model: [20, 30], serialNumber: [30, 40], firmware: [40, 60] } as const;

export function isIdentity(bytes: Buffer): boolean {
  return Object.values(IDENTITY_FIELDS).every(([start, end]) => isText(bytes.subarray(start, end)));
}

export function decodeIdentity(bytes: Buffer): Identity {
  const text = (name: keyof Identity): string =>
    bytes
      .toString("latin1", ...IDENTITY_FIELDS[name])
      .replace(/\0.*/s, "")
      .trim();
  return {
    manufacturer: text("manufacturer"),
    model: text("model"),
    serialNumber: text("serialNumber"),
    firmware: text("firmware"),
  };
}
