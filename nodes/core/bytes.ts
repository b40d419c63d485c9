import { FieldstationError, show } from "./errors";
import { isList, isRecord } from "./values";

export type TextEncoding = "auto" | "hex" | "base64";

export interface BytesOptions {
  /** How text is read. With `auto`, the default, it may be either. */
  readonly encoding?: TextEncoding;
  /** Whether bytes look like the format, by its own header. It settles text that is both hex and base64. */
  readonly plausible?: (bytes: Buffer) => boolean;
}

const HEX = /^[0-9a-f]+$/i;
const BASE64 = /^[A-Za-z0-9+/_-]+={0,2}$/;

/** Hex in any case, whole or in groups set apart by spaces, colons, commas or hyphens, each with or without `0x`. */
export function fromHex(text: string): Buffer | undefined {
  if (HEX.test(text)) return text.length % 2 === 0 ? Buffer.from(text, "hex") : undefined;
  const groups = text
    .trim()
    .split(/[\s:,-]+/)
    .map((group) => group.replace(/^0x([0-9a-f])$/i, "0$1").replace(/^0x/i, ""));
  const whole = groups.every((group) => HEX.test(group) && group.length % 2 === 0);
  return whole ? Buffer.from(groups.join(""), "hex") : undefined;
}

/** Standard or URL-safe base64, padded or not. Node's own decoder skips what it cannot read, so this checks first. */
export function fromBase64(text: string): Buffer | undefined {
  const compact = text.trim().replace(/\r?\n/g, "");
  if (!BASE64.test(compact) || (compact.endsWith("=") && compact.length % 4 !== 0)) return undefined;
  const bytes = Buffer.from(compact, "base64");
  const canonical = compact.replace(/=+$/, "").replaceAll("+", "-").replaceAll("/", "_");
  return bytes.toString("base64url") === canonical ? bytes : undefined;
}

function fromText(text: string, { encoding = "auto", plausible }: BytesOptions): Buffer {
  const hex = encoding === "base64" ? undefined : fromHex(text);
  const base64 = encoding === "hex" ? undefined : fromBase64(text);
  if (hex && base64 && plausible?.(base64)) {
    if (!plausible(hex)) return base64;
    throw new FieldstationError("AMBIGUOUS", `${show(text)} is a frame both as hex and as base64: set the encoding`);
  }
  // An odd number of hex digits is far more often hex that lost one than base64 that happens to lack G to Z.
  const cutHex = !hex && base64 && encoding === "auto" && HEX.test(text) && !plausible?.(base64);
  const bytes = cutHex ? undefined : (hex ?? base64);
  if (bytes) return bytes;
  const expected = encoding === "auto" ? "hex or base64" : encoding;
  const odd = encoding !== "base64" && HEX.test(text) ? " (it has an odd number of hex digits)" : "";
  throw new FieldstationError("INVALID_INPUT", `Expected ${expected} text, but got ${show(text)}${odd}`);
}

function fromList(list: unknown[]): Buffer {
  const offset = list.findIndex((byte) => typeof byte !== "number" || (byte & 0xff) !== byte);
  if (offset < 0) return Buffer.from(list as number[]);
  throw new FieldstationError(
    "INVALID_INPUT",
    `Byte ${offset} must be a whole number from 0 to 255, but is ${show(list[offset])}`,
    { offset },
  );
}

/** Reads binary input: a Buffer, an array of bytes, a Buffer that went through JSON, hex or base64. */
export function toBytes(input: unknown, options: BytesOptions = {}): Buffer {
  if (Buffer.isBuffer(input)) return input;
  if (input instanceof Uint8Array) return Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  if (typeof input === "string") return fromText(input, options);
  if (isList(input)) return fromList(input);
  if (isRecord(input) && input.type === "Buffer" && isList(input.data)) return fromList(input.data);
  throw new FieldstationError(
    "INVALID_INPUT",
    `Expected a Buffer, an array of bytes, or hex or base64 text, but got ${show(input)}`,
  );
}

/** Bytes as people read them: `01 03 FA`. */
export function formatHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ");
}

/** A code as the documents print it: `0x3E`. */
export function formatCode(code: number, digits = 2): string {
  return `0x${code.toString(16).toUpperCase().padStart(digits, "0")}`;
}
