import { formatCode } from "../../core/bytes";
import { FieldstationError } from "../../core/errors";
import type { Decoded } from "../common/uplink";
import { Collector, type Setup } from "./collector";
import { Cursor } from "./cursor";
import { DATA_TYPES } from "./data-types";
import type { ChannelFacts, Frame, Item } from "./frame";

/** §3.1 */
const FORMAT = 6;
const VERSION = 1;
const FORMAT_BYTE = (FORMAT << 5) | VERSION;

/** §3.3 sets no limit. Seven bytes are what a number can hold exactly, and ids in use take one. */
const MAX_ID_SIZE = 7;

export interface DecodedFrame extends Decoded<Frame> {
  readonly device?: { readonly channels: Readonly<Record<number, ChannelFacts>> };
}

export function isPlausible(bytes: Buffer): boolean {
  return bytes[0] === FORMAT_BYTE;
}

function checkFormat(byte: number): void {
  if (byte === FORMAT_BYTE) return;
  const [code, fault] =
    byte >> 5 === FORMAT
      ? (["UNSUPPORTED", `This ConnecSenS frame is of version ${byte & 0x1f}`] as const)
      : (["MALFORMED", "This is not a ConnecSenS frame"] as const);
  throw new FieldstationError(code, `${fault}: byte 0 must be ${formatCode(FORMAT_BYTE)}, but is ${formatCode(byte)}`, {
    offset: 0,
  });
}

function unknown(what: string, offset: number, objectCode: number, channel: number): FieldstationError {
  const message = `${what} at byte ${offset}, in channel ${channel}, is not known, so the rest of the frame cannot be read`;
  return new FieldstationError("UNKNOWN_CODE", message, { offset, objectCode, channel });
}

/** Reads a header (§3.2) and its items. It gives the fault if it meets a code whose data has no known length. */
function readBlock(cursor: Cursor, frame: Frame, out: Collector): FieldstationError | undefined {
  cursor.reading = "a channel header";
  const header = cursor.unsigned(1);
  const channel = (header >> 3) & 0x0f;
  const count = header & 0x07;
  if (count === 0) {
    // The count 0 is reserved, but the firmware can end a full frame with it when no item fits after the header.
    if (cursor.ended && frame.channels.length > 0) return undefined;
    return unknown(`The header ${formatCode(header)} with no items`, cursor.offset - 1, header, channel);
  }
  const clearGlobal = header >= 0x80;
  const items: Item[] = [];
  frame.channels.push({ channel, clearGlobal, items, scope: out.open(channel, clearGlobal) });
  while (items.length < count) {
    const { offset } = cursor;
    cursor.reading = "a data type";
    const id = cursor.variable(MAX_ID_SIZE);
    const dataType = DATA_TYPES.get(id);
    if (!dataType) return unknown(`Data type ${formatCode(id)}`, offset, id, channel);
    const item: Item = { type: dataType.type, name: dataType.name };
    cursor.reading = dataType.name;
    dataType.read(cursor, item, out);
    items.push(item);
  }
  return undefined;
}

/** `receivedAt` is the time of the values that no timestamp covers. */
export function decodeFrame(bytes: Buffer, setup: Setup, source: string, receivedAt: number): DecodedFrame {
  const cursor = new Cursor(bytes);
  checkFormat(cursor.unsigned(1));
  const frame: Frame = { format: FORMAT, version: VERSION, channels: [] };
  const out = new Collector(setup, source, receivedAt);
  let fault;
  do fault = readBlock(cursor, frame, out);
  while (!fault && !cursor.ended);
  if (fault) frame.partial = true;
  return { frame, observations: out.finish(), device: out.facts && { channels: out.facts }, fault };
}
