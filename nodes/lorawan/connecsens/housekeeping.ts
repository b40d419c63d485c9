/* The layouts of what a node says about itself and its sensors: time, position, battery, versions, configuration. */
import { isUtf8 } from "node:buffer";
import { FieldstationError } from "../../core/errors";
import type { Position } from "../../core/position";
import { SECOND } from "../../core/time";
import { scale } from "../../core/values";
import { bit, type Layout } from "./measures";
import { formatHash } from "./sensor-types";

const EPOCH = Date.UTC(2000, 0);

/** §3.4.1 */
export const timestamp: Layout = (cursor, item, out) => {
  item.time = out.setTime(EPOCH + cursor.unsigned(4) * SECOND);
};

/** §3.4.2 */
export const battery: Layout = (cursor, item, out) => {
  out.add("batteryVoltage", (out.scope.batteryVolts = item.volts = scale(cursor.unsigned(2), -3)));
  if (out.scope.lowBattery !== undefined) delete out.scope.lowBattery;
};

/** §3.4.16 */
export const batteryWithFlags: Layout = (cursor, item, out) => {
  const word = cursor.unsigned(2);
  out.add("batteryVoltage", (out.scope.batteryVolts = item.volts = scale(word & 0xfff, -2)));
  out.add("batteryLow", (out.scope.lowBattery = item.lowBattery = bit(word, 12)));
};

const degrees = (raw: number): number => scale(raw * 25 - 180_000_000, -6);

/** §3.4.7 and §3.4.8 */
export function position({ withAltitude }: { withAltitude: boolean }): Layout {
  return (cursor, item, out) => {
    const point: Position = { lat: degrees(cursor.unsigned(3)), lon: degrees(cursor.unsigned(3)) };
    if (withAltitude) point.alt = scale(cursor.unsigned(3) - 700_000, -2);
    Object.assign(item, point);
    const onEarth = Math.abs(point.lat) <= 90 && Math.abs(point.lon) <= 180;
    const quality = onEarth ? "good" : "invalid";
    out.setPosition(onEarth ? point : undefined);
    out.add("latitude", point.lat, quality);
    out.add("longitude", point.lon, quality);
    if (point.alt !== undefined) out.add("altitude", point.alt, quality);
  };
}

/** §3.4.22, from id 1. The periods are in seconds. */
const PARAMETERS = ["name", "uniqueId", "type", "firmware", "experiment", "readPeriod", "configPeriod", "gpsPeriod"];

export const config: Layout = (cursor, item, out) => {
  const { offset } = cursor;
  const id = cursor.unsigned(1) & 0x3f;
  if (id === 0) {
    throw new FieldstationError("MALFORMED", `The configuration id at byte ${offset} must be 1 or more, but is 0`, {
      offset,
    });
  }
  const bytes = cursor.bytes(cursor.unsigned(1) & 0x1f);
  // The document names no encoding. Latin-1 keeps every byte of text that is not UTF-8.
  const text = bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  const parameter = PARAMETERS[id - 1] ?? `parameter${id}`;
  item.parameterId = id;
  item.parameter = parameter;
  const isPeriod = parameter.endsWith("Period") && /^\d{1,10}$/.test(text);
  out.channelFacts()[parameter] = item.value = isPeriod ? Number(text) : text;
};

/** §3.4.36 */
export const sensorType: Layout = (cursor, item, out) => {
  const number = cursor.unsigned(4);
  const known = out.sensorTypes.get(number);
  const { scope } = out;
  const facts = out.channelFacts();
  facts.sensorTypeHash = scope.sensorTypeHash = item.hash = known?.hash ?? formatHash(number);
  item.sensorType = known?.name ?? null;
  if (known) {
    facts.sensorType = scope.sensorType = known.name;
  } else {
    delete facts.sensorType;
    delete scope.sensorType;
  }
};

/** §3.4.37 */
export const configHash: Layout = (cursor, item, out) => {
  const hash = formatHash(cursor.unsigned(4));
  out.channelFacts().configHash = item.hash = hash;
  out.setConfigHash(hash);
};

/** §3.4.44 */
export const softwareVersion: Layout = (cursor, item, out) => {
  const word = cursor.unsigned(2);
  const number = `${(word >> 10) & 0x1f}.${(word >> 4) & 0x3f}.${word & 0x0f}`;
  item.version = number;
  item.development = bit(word, 15);
  const facts = out.channelFacts();
  facts.softwareVersion = out.scope.softwareVersion = item.development ? `${number}-dev` : number;
  facts.softwareHash = item.hash = formatHash(cursor.unsigned(4));
};

/** §3.4.45, from id 1. */
const RESET_SOURCES = [
  "BOR",
  "resetPin",
  "software",
  "softwareError",
  "watchdog",
  "independentWatchdog",
  "lowPowerError",
  "optionBytesLoading",
  "firewall",
];

export const resetSource: Layout = (cursor, item, out) => {
  const id = cursor.unsigned(1) & 0x0f;
  item.sourceId = id;
  out.add("resetSource", (item.source = RESET_SOURCES[id - 1] ?? `reserved${id}`));
};
