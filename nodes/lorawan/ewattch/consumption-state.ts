/*
 * Keeps each device's marks in a node's context. The devices are spread over a fixed number of keys, so that an uplink
 * reads and writes a few dozen devices in any kind of store, and the whole is bounded without a list of them all.
 */
import { FieldstationError, show } from "../../core/errors";
import { isList, isRecord } from "../../core/values";
import type { Mark } from "./consumption";

/** Of the keys, the hash and the stored shape together. Every later release must still open it. */
const VERSION = 1;

const BUCKETS = 256;
const DEVICES_PER_BUCKET = 128;
const MARKS_PER_DEVICE = 256;

export interface Store {
  get(key: string): Promise<unknown>;
  set(key: string, value: unknown): Promise<void>;
}

interface Entry {
  readonly source: string;
  /**
   * As JSON text, a row of name, total, time, counter and meter for each index. A row ends after its total if the rest
   * is as in the row before. Node-RED's file store writes out the whole context in one go, with other flows held up,
   * and one short text takes it far less time than a tree of objects.
   */
  readonly marks: string;
}

type Row = [name: string, total: number, time: number, fCnt: number | null, meter: string | null];

/** By 32-bit FNV-1a over UTF-16 units, folded to a byte. */
export function keyOf(source: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < source.length; at++) hash = Math.imul(hash ^ source.charCodeAt(at), 0x01000193);
  return `consumption${((hash ^ (hash >>> 16)) >>> 0) % BUCKETS}`;
}

function damaged(key: string): FieldstationError {
  return new FieldstationError("READ_FAILED", `The node's context key ${key} is damaged: delete it to start afresh`, {
    key,
  });
}

/** The devices of a bucket, the one heard from longest ago first. */
function devicesOf(bucket: unknown, key: string): Record<string, unknown>[] {
  if (bucket === undefined || bucket === null) return [];
  if (!isRecord(bucket) || typeof bucket.version !== "number") throw damaged(key);
  if (bucket.version !== VERSION) {
    throw new FieldstationError(
      "UNSUPPORTED",
      `The node's context key ${key} has version ${show(bucket.version)}, but this release reads ${VERSION}: upgrade, or delete it`,
      { key },
    );
  }
  if (!isList(bucket.devices) || !bucket.devices.every(isRecord)) throw damaged(key);
  return bucket.devices;
}

function isRow(row: unknown): row is Row {
  if (!isList(row)) return false;
  const [name, total, time, fCnt, meter] = row;
  const counted = fCnt === null || Number.isInteger(fCnt);
  const named = typeof name === "string" && (meter === null || typeof meter === "string");
  return named && counted && Number.isFinite(total) && Number.isInteger(time);
}

function readMarks(text: unknown, key: string): Map<string, Mark> {
  let rows: unknown;
  try {
    rows = JSON.parse(String(text));
  } catch {
    throw damaged(key);
  }
  if (!isList(rows)) throw damaged(key);
  const marks = new Map<string, Mark>();
  let origin: unknown[] = [];
  for (const stored of rows) {
    const row = isList(stored) && stored.length === 2 ? [...stored, ...origin] : stored;
    if (!isRow(row)) throw damaged(key);
    const [name, total, time, fCnt, meter] = row;
    origin = [time, fCnt, meter];
    marks.set(name, { total, time, fCnt: fCnt ?? undefined, meter: meter ?? undefined });
  }
  return marks;
}

function writeMarks(marks: ReadonlyMap<string, Mark>): string {
  const all = [...marks];
  const kept =
    all.length > MARKS_PER_DEVICE ? all.sort(([, a], [, b]) => a.time - b.time).slice(-MARKS_PER_DEVICE) : all;
  return JSON.stringify(
    kept.map(([name, { total, time, fCnt, meter }], at): Row | [string, number] => {
      const before = kept[at - 1]?.[1];
      const alike = before?.time === time && before.fCnt === fCnt && before.meter === meter;
      return alike ? [name, total] : [name, total, time, fCnt ?? null, meter ?? null];
    }),
  );
}

/** Lets `change` alter one device's marks, and stores them. Calls for one store must not overlap. */
export async function updateMarks<T>(
  store: Store,
  source: string,
  change: (marks: Map<string, Mark>) => T,
): Promise<T> {
  const key = keyOf(source);
  const devices = devicesOf(await store.get(key), key);
  const known = devices.find((entry) => entry.source === source);
  const marks = known ? readMarks(known.marks, key) : new Map<string, Mark>();
  const result = change(marks);
  const entry: Entry = { source, marks: writeMarks(marks) };
  const others = devices.filter((other) => other !== known).slice(1 - DEVICES_PER_BUCKET);
  await store.set(key, { version: VERSION, devices: [...others, entry] });
  return result;
}
