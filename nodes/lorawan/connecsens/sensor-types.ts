import { FieldstationError, show } from "../../core/errors";

/** §3.4.36 */
const SEED = 0x434e5353;

/** The drivers in the node's firmware. */
const SENSOR_TYPES = [
  "AlgadeAERTTSerial",
  "batteryADC",
  "DigitalInput",
  "GillMaxiMetSDI12",
  "InSituAquaTROLL200SDI12",
  "LIS3DH",
  "LPS25",
  "MAX31865",
  "OPT3001",
  "RainGaugeContact",
  "SHT35",
  "soilMoistureWatermarkI2C",
  "TruebnerSMT100SDI12",
];

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** MurmurHash3, x86, 32 bits. */
function murmur3(bytes: Buffer, seed: number): number {
  let hash = seed;
  for (let at = 0; at < bytes.length; at += 4) {
    const size = Math.min(4, bytes.length - at);
    hash ^= Math.imul(rotate(Math.imul(bytes.readUIntLE(at, size), 0xcc9e2d51), 15), 0x1b873593);
    if (size === 4) hash = (Math.imul(rotate(hash, 13), 5) + 0xe6546b64) | 0;
  }
  hash ^= bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

export function formatHash(hash: number): string {
  // In halves, because `toString` is far slower on a number of over 31 bits.
  const half = (bits: number): string => bits.toString(16).padStart(4, "0");
  return (half(hash >>> 16) + half(hash & 0xffff)).toUpperCase();
}

/** The hash that a node sends for a sensor type, as eight hex digits. The name's case matters. */
export function hashSensorType(name: string): string {
  return formatHash(murmur3(Buffer.from(name), SEED));
}

export interface SensorType {
  readonly name: string;
  /** Eight hex digits. Without it, `name` must be spelt exactly as in the firmware. */
  readonly hash?: string;
}

export type SensorTypes = ReadonlyMap<number, Required<SensorType>>;

function hashOf({ name, hash }: SensorType): string {
  if (!hash) return hashSensorType(name);
  if (/^[0-9a-f]{8}$/i.test(hash)) return hash.toUpperCase();
  throw new FieldstationError("INVALID_SETTING", `A sensor type's hash must be 8 hex digits, but is ${show(hash)}`);
}

/** The firmware's own types, and then the user's. */
export function sensorTypesByHash(more: readonly SensorType[] = []): SensorTypes {
  const types = [...SENSOR_TYPES.map((name) => ({ name })), ...more];
  return new Map(
    types.map((type) => {
      const hash = hashOf(type);
      return [parseInt(hash, 16), { name: type.name, hash }];
    }),
  );
}
