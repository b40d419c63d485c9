/* Dossena's instruments hold signed 32-bit quantities, each in two registers, and share one dialect of Modbus. */
import type { Reading } from "../../../bus/polling/driver";
import { scale, type Range } from "../../../core/values";

export interface Quantity {
  readonly address: number;
  readonly name: string;
  readonly unit?: string;
  /** The power of ten that takes the register's value to `unit`. */
  readonly exponent?: number;
  /** The names of the values 0, 1… */
  readonly labels?: readonly string[];
  /** Makes it a setting that `configure` writes. The instruments' own limits are not published. */
  readonly setting?: Range;
  /** What the maker's table calls a setting, which `configure` also accepts. */
  readonly symbol?: string;
}

export interface Block {
  readonly address: number;
  readonly count: number;
  /** What to read if the instrument refuses the block, because it spans registers that are not listed. */
  readonly parts?: readonly Block[];
}

export interface RegisterMap {
  readonly type: string;
  /** What function 17 answers. */
  readonly identifier: number;
  readonly quantities: readonly Quantity[];
  /** The alarm word, and the number of each of its bits. */
  readonly alarms: { readonly address: number; readonly bits: Readonly<Record<string, number>> };
  /** The address of the instrument's own unit id. */
  readonly nodeNumber: number;
  readonly blocks: readonly Block[];
  /** What function 16 adds to an address. */
  readonly writeOffset: number;
}

/** The models, by their answer to function 17. */
export const MODELS: Readonly<Record<number, string>> = { 3: "DER3", 7: "MIDO3D" };

/** Standard function 6 writes a quantity's low word at its address plus this. */
export const STANDARD_WRITE_BASE = 0x4000;

export const UNIT_IDS = { min: 1, max: 247 };

/** A is a value's highest byte, and D its lowest. */
export const WORD_ORDERS = {
  ABCD: (data: Buffer, at: number): number => data.readInt32BE(at),
  CDAB: (data: Buffer, at: number): number => (data.readUInt16BE(at + 2) << 16) | data.readUInt16BE(at),
  DCBA: (data: Buffer, at: number): number => data.readInt32LE(at),
  BADC: (data: Buffer, at: number): number => (data.readUInt16LE(at) << 16) | data.readUInt16LE(at + 2),
};

export type WordOrder = keyof typeof WORD_ORDERS;

/** The bytes that a poll has read, each register at twice its address. */
export function emptyImage({ blocks }: RegisterMap): Buffer {
  return Buffer.alloc(2 * Math.max(...blocks.map(({ address, count }) => address + count)));
}

export function decodeImage({ quantities, alarms }: RegisterMap, image: Buffer, order: WordOrder): Reading[] {
  const valueAt = WORD_ORDERS[order];
  const readings = quantities.map(({ address, name, unit = "", exponent = 0, labels }): Reading => {
    const raw = valueAt(image, 2 * address);
    const value = labels ? labels[raw] : scale(raw, exponent);
    return { name, value: value ?? raw, unit, quality: value === undefined ? "invalid" : "good" };
  });
  const word = valueAt(image, 2 * alarms.address);
  for (const [name, bit] of Object.entries(alarms.bits)) {
    readings.push({ name, value: ((word >> bit) & 1) === 1, unit: "", quality: "good" });
  }
  return readings;
}
