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
  readonly marks: Record<string, Mark>;
}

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

function isMark(mark: unknown): mark is Mark {
  if (!isRecord(mark) || !Number.isFinite(mark.total) || !Number.isInteger(mark.time)) return false;
  return mark.fCnt === undefined || Number.isInteger(mark.fCnt);
}

/** A copy, since a store may hand out the very object that it holds. */
function marksOf(entry: Record<string, unknown> | undefined, key: string): Record<string, Mark> {
  if (!entry) return {};
  if (!isRecord(entry.marks) || !Object.values(entry.marks).every(isMark)) throw damaged(key);
  return { ...entry.marks } as Record<string, Mark>;
}

function newest(marks: Record<string, Mark>): Record<string, Mark> {
  if (Object.keys(marks).length <= MARKS_PER_DEVICE) return marks;
  const byTime = Object.entries(marks).sort(([, a], [, b]) => a.time - b.time);
  return Object.fromEntries(byTime.slice(-MARKS_PER_DEVICE));
}

/** Lets `change` alter one device's marks, and stores them. Calls for one store must not overlap. */
export async function updateMarks<T>(
  store: Store,
  source: string,
  change: (marks: Record<string, Mark>) => T,
): Promise<T> {
  const key = keyOf(source);
  const devices = devicesOf(await store.get(key), key);
  const known = devices.find((entry) => entry.source === source);
  const marks = marksOf(known, key);
  const result = change(marks);
  const entry: Entry = { source, marks: newest(marks) };
  const others = devices.filter((other) => other !== known).slice(1 - DEVICES_PER_BUCKET);
  await store.set(key, { version: VERSION, devices: [...others, entry] });
  return result;
}
