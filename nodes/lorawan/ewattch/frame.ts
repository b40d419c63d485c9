import { formatCode } from "../../core/bytes";
import { FieldstationError, hasCode } from "../../core/errors";
import { readCommand } from "./downlink";
import { FRAME_TYPES, HEADER_SIZE, type Frame, type FrameType } from "./model";
import { readPeriodic } from "./periodic";
import { Reader } from "./reader";
import { readStatus } from "./status";

const TYPES_BY_CODE: ReadonlyMap<number | undefined, FrameType> = new Map(
  Object.entries(FRAME_TYPES).map(([type, { code }]) => [code, type as FrameType]),
);

/** Whether bytes have a known frame type and the size that their header states. */
export function isFrame(bytes: Buffer): boolean {
  return TYPES_BY_CODE.has(bytes[0]) && bytes[1] === bytes.length - HEADER_SIZE;
}

function readHeader(bytes: Buffer): Frame {
  const typeCode = bytes[0];
  const declaredSize = bytes[1];
  if (typeCode === undefined || declaredSize === undefined) {
    throw new FieldstationError("TRUNCATED", `The frame ends at byte ${bytes.length}, inside its header of 2 bytes`, {
      offset: bytes.length,
    });
  }
  const type = TYPES_BY_CODE.get(typeCode);
  if (!type) {
    const known = [...TYPES_BY_CODE.keys()].map((code) => formatCode(code ?? 0)).join(", ");
    throw new FieldstationError(
      "UNKNOWN_CODE",
      `Byte 0 is ${formatCode(typeCode)}, but an Ewattch frame starts with one of ${known}. Is it encrypted, or from another kind of device?`,
      { offset: 0, typeCode },
    );
  }
  const actualSize = bytes.length - HEADER_SIZE;
  if (declaredSize !== actualSize) {
    throw new FieldstationError(
      declaredSize > actualSize ? "TRUNCATED" : "MALFORMED",
      `The size at byte 1 says that ${declaredSize} bytes follow the header, but ${actualSize} do`,
      { offset: 1, declaredSize, actualSize },
    );
  }
  return { type, typeCode, objects: [] };
}

function readObjects(reader: Reader, frame: Frame): void {
  while (reader.left > 0) {
    if (frame.type === "periodic" || frame.type === "event") readPeriodic(reader, frame.objects);
    else if (frame.type === "status") readStatus(reader, frame.objects);
    else readCommand(reader, frame);
  }
}

/** Reads a frame. A damaged one throws. A sound one with an unknown code comes back partial, beside that error. */
export function readFrame(bytes: Buffer): { frame: Frame; problem: FieldstationError | undefined } {
  const frame = readHeader(bytes);
  const reader = new Reader(bytes, HEADER_SIZE);
  let problem: FieldstationError | undefined;
  try {
    readObjects(reader, frame);
  } catch (error) {
    if (!hasCode(error, "UNKNOWN_CODE")) throw error;
    // The code that stopped the reading says more than one that was stepped over.
    problem = error;
  }
  problem ??= reader.skipped;
  if (problem) {
    const { offset, objectCode } = problem.cause as { offset: number; objectCode: number };
    frame.partial = true;
    frame.unknown = { offset, objectCode, message: problem.message };
  }
  return { frame, problem };
}
