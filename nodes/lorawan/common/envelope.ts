import { fromBase64, fromHex, toBytes, type BytesOptions } from "../../core/bytes";
import { FieldstationError, messageOf, show } from "../../core/errors";
import { isoTime } from "../../core/time";
import { isRecord, toNumber } from "../../core/values";
import { isGiven, readCounter, readDevEui, readPort, readReceptionTime, text, toEui, type Json } from "./metadata";
import { pickFields, type EventReason, type Network, type Picked, type Reception } from "./networks";

/** The longest frame, in bytes. LoRaWAN itself carries at most 242. */
export const MAX_FRAME = 512;
/** The longest text or JSON, in characters or bytes. An uplink heard by a hundred gateways takes about 60,000. */
export const MAX_TEXT = 1_000_000;

/** What the network server says of a frame and its sender. What it does not say is absent. */
// A type, unlike an interface, can be passed as a record.
export type Device = {
  network?: Network;
  /** 16 upper-case hex digits. */
  devEui?: string;
  /** The device's name on the server. */
  name?: string;
  fPort?: number;
  fCnt?: number;
  /** ISO 8601 in UTC. */
  receivedAt?: string;
  /** In dBm, at the gateway that heard the frame loudest. */
  rssi?: number;
  /** In dB, at the same gateway. */
  snr?: number;
  gateway?: string;
  gatewayCount?: number;
  spreadingFactor?: number;
  /** In Hz. */
  frequency?: number;
  /** For a downlink, whether it asks for an acknowledgement. */
  confirmed?: boolean;
};

export interface FrameEnvelope {
  /** `bytes` is a bare frame, and `downlink` a request to a server to send one. */
  readonly kind: "bytes" | "uplink" | "downlink";
  readonly bytes: Buffer;
  readonly device: Device;
  /** `device.receivedAt`, in milliseconds since 1970. */
  readonly time?: number;
}

export interface EventEnvelope {
  readonly kind: "event";
  readonly reason: EventReason;
  readonly device: Device;
}

export type Envelope = FrameEnvelope | EventEnvelope;

function checkLength(length: number, limit: number, what: string): void {
  if (length <= limit) return;
  throw new FieldstationError("LIMIT_EXCEEDED", `${what} may have ${limit} bytes, but this has ${length}`);
}

export function checkFrameLength(bytes: Buffer): Buffer {
  checkLength(bytes.length, MAX_FRAME, "A frame");
  return bytes;
}

function loudest(receptions: readonly Reception[]): Reception | undefined {
  const level = ({ rssi }: Reception): number => toNumber(rssi) ?? -Infinity;
  let best = receptions[0];
  for (const reception of receptions) if (best && level(reception) > level(best)) best = reception;
  return best;
}

function describe(picked: Picked, time: number | undefined): Device {
  const { receptions = [], gatewayCount = receptions.length || undefined } = picked;
  const best = loudest(receptions);
  const all: Device = {
    network: picked.network,
    devEui: readDevEui(picked.devEui),
    name: text(picked.name),
    fPort: readPort(picked.fPort),
    fCnt: readCounter(picked.fCnt),
    receivedAt: time === undefined ? undefined : isoTime(time),
    rssi: toNumber(best?.rssi),
    snr: toNumber(best?.snr),
    gateway: toEui(best?.gateway) ?? text(best?.gateway),
    gatewayCount: toNumber(gatewayCount),
    spreadingFactor: toNumber(picked.spreadingFactor),
    frequency: toNumber(picked.frequency),
    confirmed: picked.downlink && picked.downlink.confirmed === true,
  };
  const known: Record<string, unknown> = {};
  for (const key in all) if (all[key as keyof Device] !== undefined) known[key] = all[key as keyof Device];
  return known;
}

function readPayload({ network, payload, encoding }: Picked): Buffer {
  if (typeof payload !== "string") return toBytes(payload);
  checkLength(payload.length, MAX_TEXT, "A payload's text");
  const bytes = encoding === "hex" ? fromHex(payload) : fromBase64(payload);
  if (bytes) return bytes;
  throw new FieldstationError(
    "INVALID_INPUT",
    `The payload of a ${network} message must be ${encoding ?? "base64"}, but is ${show(payload)}`,
  );
}

function fromServer(message: Json): Envelope {
  const picked = pickFields(message);
  if (!picked) {
    throw new FieldstationError(
      "INVALID_INPUT",
      "Expected a frame, or a message from The Things Stack, ChirpStack, ThingPark, Live Objects, Loriot, Helium " +
        `or AWS, but got an object with the keys ${show(Object.keys(message).join(", "))}`,
    );
  }
  const time = readReceptionTime(picked.times ?? []);
  const device = describe(picked, time);
  // Port 0 carries the network's own commands, under a key that applications do not have.
  const reason = picked.event ?? (device.fPort === 0 ? "port 0" : isGiven(picked.payload) ? undefined : "no payload");
  if (reason) return { kind: "event", reason, device };
  return { kind: picked.downlink ? "downlink" : "uplink", bytes: readPayload(picked), device, time };
}

const JSON_TEXT = /^\s*[{[]/;
const JSON_BYTES = /^\s*\{\s*"/;
const OPENING_BRACE = 0x7b;

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json.trim());
  } catch (error) {
    throw new FieldstationError("MALFORMED", `The input starts as JSON, but is not: ${messageOf(error)}`);
  }
}

/** JSON may open with white space, and so may a frame, but no frame of ours goes on with a brace and a quote. */
function holdsJson(bytes: Buffer, plausible: BytesOptions["plausible"]): boolean {
  return bytes[0] === OPENING_BRACE || (!plausible?.(bytes) && JSON_BYTES.test(bytes.toString("utf8", 0, 64)));
}

function unwrap(input: unknown, options: BytesOptions): Envelope {
  let content = input;
  if (typeof content === "string") {
    checkLength(content.length, MAX_TEXT, "Text");
    if (JSON_TEXT.test(content)) content = parseJson(content);
  }
  if (isRecord(content) && content.type !== "Buffer") return fromServer(content);
  const bytes = toBytes(content, options);
  if (!holdsJson(bytes, options.plausible)) return { kind: "bytes", bytes, device: {} };
  checkLength(bytes.length, MAX_TEXT, "JSON");
  return fromServer(parseJson(bytes.toString()) as Json);
}

/**
 * Finds the frame in whatever a flow receives: bare bytes in any form, or a network server's message as an object, as
 * JSON text or as the bytes of that text. `options` say how bare text is read.
 */
export function readEnvelope(input: unknown, options: BytesOptions = {}): Envelope {
  const envelope = unwrap(input, options);
  if (envelope.kind !== "event") checkFrameLength(envelope.bytes);
  return envelope;
}
