import { FieldstationError, show } from "./errors";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

/** Looks up a user's key, which may be `constructor` or `__proto__`. */
export function own<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Stores under a user's key, which may be `__proto__`. */
export function put<T>(table: Record<string, T>, key: string, value: T): void {
  if (key === "__proto__") {
    Object.defineProperty(table, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    table[key] = value;
  }
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** A finite number, or decimal text for one. Unlike `Number`, it takes no empty text, null, boolean or `0x10`. */
export function toNumber(value: unknown): number | undefined {
  const number = typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

export interface Range {
  readonly min?: number;
  readonly max?: number;
  readonly integer?: boolean;
}

function describeRange({ min, max, integer }: Range): string {
  const kind = integer ? "a whole number" : "a number";
  if (min === undefined) return max === undefined ? kind : `${kind} of at most ${max}`;
  return max === undefined ? `${kind} of at least ${min}` : `${kind} from ${min} to ${max}`;
}

/** Reads a number or numeric text that must lie in a range. `what` names it in the error. */
export function readNumber(value: unknown, what: string, range: Range = {}): number {
  const number = toNumber(value);
  const readable = number !== undefined && (!range.integer || Number.isInteger(number));
  if (readable && number >= (range.min ?? -Infinity) && number <= (range.max ?? Infinity)) return number;
  throw new FieldstationError(
    readable ? "OUT_OF_RANGE" : "INVALID_INPUT",
    `${what} must be ${describeRange(range)}, but is ${show(value)}`,
  );
}

/** Multiplies a whole number by a power of ten with no float noise: `scale(236, -1)` is 23.6. */
export function scale(raw: number, exponent: number): number {
  // Dividing two exactly held numbers gives the double nearest to the decimal; multiplying by 0.1 does not.
  return exponent < 0 ? raw / 10 ** -exponent : raw * 10 ** exponent;
}

/** Removes the float noise from the result of a sum or a product: 0.30000000000000004 becomes 0.3. */
export function tidy(value: number): number {
  return Number.isInteger(value) ? value + 0 : Number(value.toPrecision(15));
}

/** Rounds to a number of decimals, and never gives −0. */
export function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}

/** The shortest decimal that stands for the same 32-bit float: 19.7 for 19.700000762939453. */
export function shortestFloat32(value: number): number {
  if (!Number.isFinite(value)) return value;
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate + 0;
  }
  return Number(value.toPrecision(9));
}
