import type { LineSettings } from "../line";
import { crc16, lrc } from "./checks";
import { EXCEPTION_FLAG, FUNCTION, LONGEST_PDU, replyPduLength } from "./pdu";

/** Something that is laid out as a frame. */
export interface Frame {
  readonly start: number;
  readonly unitId: number;
  readonly pdu: Buffer;
  readonly state: "sound" | "damaged" | "cut";
}

export interface Framing {
  /** Whether a reply names the request that it answers. */
  readonly numbered: boolean;
  wrap(unitId: number, pdu: Buffer): Buffer;
  /** The characters on the wire for a PDU of this length. */
  wireLength(pduLength: number): number;
  /** What may be the reply to the frame `sent`, in order. With `all`, also the sound frames of other transactions. */
  scan(received: Buffer, sent: Buffer, all: boolean): Frame[];
}

/** A framing of the serial line, which the simulator also speaks. */
export interface SerialFraming extends Framing {
  /** Opens one whole frame, unless it is damaged. */
  unwrap(frame: Buffer): { unitId: number; pdu: Buffer } | undefined;
}

export const RTU: SerialFraming = {
  numbered: false,
  wrap(unitId, pdu) {
    const frame = Buffer.allocUnsafe(pdu.length + 3);
    frame[0] = unitId;
    frame.set(pdu, 1);
    frame.writeUInt16LE(crc16(frame, 0, pdu.length + 1), pdu.length + 1);
    return frame;
  },
  unwrap: (frame) =>
    frame.length >= 4 && crc16(frame) === 0 ? { unitId: frame.readUInt8(0), pdu: frame.subarray(1, -2) } : undefined,
  wireLength: (pduLength) => pduLength + 3,
  // Adapters and networks blur the gaps between frames, so a frame is sought at every offset.
  scan(received, sent, all) {
    const frames: Frame[] = [];
    const writeLength = sent[1] === FUNCTION.writeRegister ? sent.length - 3 : 5;
    for (let start = 0; start + 1 < received.length; start++) {
      const expected = received[start] === sent[0] && ((received[start + 1] ?? 0) & ~EXCEPTION_FLAG) === sent[1];
      if (!expected && !all) continue;
      const end = start + 3 + replyPduLength(received, start + 1, writeLength);
      const state = end > received.length ? "cut" : crc16(received, start, end) === 0 ? "sound" : "damaged";
      if (!expected && state !== "sound") continue;
      frames.push({ start, unitId: received.readUInt8(start), pdu: received.subarray(start + 1, end - 2), state });
      if (state === "sound") start = end - 1;
    }
    return frames;
  },
};

function asciiFrame(start: number, digits: string, ended: boolean): Frame {
  const bytes = Buffer.from(digits, "hex");
  const whole = bytes.length >= 3 && digits.length === 2 * bytes.length && lrc(bytes) === 0;
  const state = ended ? (whole ? "sound" : "damaged") : "cut";
  return { start, unitId: bytes[0] ?? 0, pdu: bytes.subarray(1, -1), state };
}

export const ASCII: SerialFraming = {
  numbered: false,
  wrap(unitId, pdu) {
    const body = Buffer.concat([Buffer.of(unitId), pdu]);
    const digits = Buffer.concat([body, Buffer.of(lrc(body))]).toString("hex");
    return Buffer.from(`:${digits.toUpperCase()}\r\n`, "latin1");
  },
  unwrap: (frame) => ASCII.scan(frame, frame, true).find(({ state }) => state === "sound"),
  wireLength: (pduLength) => 2 * pduLength + 7,
  scan: (received) =>
    [...received.toString("latin1").matchAll(/:([^:\r\n]{4,})(\r\n)?/g)].map((match) =>
      asciiFrame(match.index, match[1] ?? "", match[2] !== undefined),
    ),
};

const MBAP_LENGTH = 7;

/** Modbus TCP. Each instance numbers its own requests. */
function mbap(): Framing {
  let transaction = 0;
  return {
    numbered: true,
    wrap(unitId, pdu) {
      const frame = Buffer.allocUnsafe(MBAP_LENGTH + pdu.length);
      transaction = (transaction % 0xffff) + 1;
      frame.writeUInt32BE(transaction * 0x10000, 0);
      frame.writeUInt16BE(pdu.length + 1, 4);
      frame[6] = unitId;
      frame.set(pdu, MBAP_LENGTH);
      return frame;
    },
    // What counts is the serial line behind the gateway.
    wireLength: (pduLength) => RTU.wireLength(pduLength),
    scan(received, sent) {
      const frames: Frame[] = [];
      for (let start = 0; start + MBAP_LENGTH < received.length; start++) {
        if (received.readUInt32BE(start) !== sent.readUInt32BE(0)) continue;
        const length = received.readUInt16BE(start + 4) - 1;
        if (length < 1 || length > LONGEST_PDU) continue;
        const pdu = received.subarray(start + MBAP_LENGTH, start + MBAP_LENGTH + length);
        frames.push({
          start,
          unitId: received.readUInt8(start + 6),
          pdu,
          state: pdu.length < length ? "cut" : "sound",
        });
        start += MBAP_LENGTH + length - 1;
      }
      return frames;
    },
  };
}

export function framingOf({ transport, framing }: LineSettings): Framing {
  return transport === "modbus-tcp" ? mbap() : framing === "ascii" ? ASCII : RTU;
}
