import type { SerialFraming } from "../modbus/framing";

/** Bytes that a unit puts on the line, `after` milliseconds later than a sound reply would start. */
export interface Burst {
  readonly bytes: Buffer;
  readonly after: number;
}

/** Turns the frame that a unit would send into what reaches the line. */
export type Fault = (reply: Buffer, framing: SerialFraming) => Burst[];

const now = (bytes: Buffer): Burst[] => [{ bytes, after: 0 }];

/** Changes a reply and gives it a right check value again. */
function rewritten(change: (unitId: number, pdu: Buffer) => [number, Buffer]): Fault {
  return (reply, framing) => {
    const frame = framing.unwrap(reply);
    return now(frame ? framing.wrap(...change(frame.unitId, Buffer.from(frame.pdu))) : reply);
  };
}

function flip(bytes: Buffer, bit: number): Buffer {
  const copy = Buffer.from(bytes);
  copy.writeUInt8(copy.readUInt8(bit >> 3) ^ (1 << (bit & 7)), bit >> 3);
  return copy;
}

/** The faults of real lines, for `SimulatedLine.faults`. */
export const faults = {
  none: (): Fault => now,
  dead: (): Fault => () => [],
  chunks:
    (size: number, gap: number): Fault =>
    (reply) =>
      Array.from({ length: Math.ceil(reply.length / size) }, (_, index) => ({
        bytes: reply.subarray(index * size, (index + 1) * size),
        after: index * gap,
      })),
  noise:
    (noise: Buffer): Fault =>
    (reply) =>
      now(Buffer.concat([noise, reply])),
  /** `bit` counts from the start of the frame, and wraps at its end. */
  flippedBit:
    (bit: number): Fault =>
    (reply) =>
      now(flip(reply, bit % (8 * reply.length))),
  cut:
    (lost: number): Fault =>
    (reply) =>
      now(reply.subarray(0, Math.max(1, reply.length - lost))),
  late:
    (after: number): Fault =>
    (bytes) => [{ bytes, after }],
  doubled:
    (after: number): Fault =>
    (bytes) => [...now(bytes), { bytes, after }],
  foreign: (unitId: number): Fault => rewritten((_, pdu) => [unitId, pdu]),
  wrongEcho: (): Fault => rewritten((unitId, pdu) => [unitId, flip(pdu, 8 * (pdu.length - 1))]),
};
