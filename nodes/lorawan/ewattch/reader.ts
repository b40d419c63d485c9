import { formatCode } from "../../core/bytes";
import { FieldstationError } from "../../core/errors";
import type { Range } from "../../core/values";
import { PLACE_BIT, type FrameObject } from "./model";

/** A code that the document does not have. It costs the rest of the frame, but not the values before it. */
export function unknownCode(what: string, code: number, offset: number): FieldstationError {
  return new FieldstationError("UNKNOWN_CODE", `Unknown ${what} ${formatCode(code)} at byte ${offset}`, {
    offset,
    objectCode: code,
  });
}

export function malformed(text: string, offset: number): FieldstationError {
  return new FieldstationError("MALFORMED", `At byte ${offset}, ${text}`, { offset });
}

/** Walks through a frame, whose numbers are all little-endian, and never past its end. */
export class Reader {
  /** The first unknown code in an object of known length, after which reading went on. */
  skipped: FieldstationError | undefined;
  /** The type of the object being read, for errors. */
  within = "";

  constructor(
    readonly bytes: Buffer,
    public offset: number,
  ) {}

  get left(): number {
    return this.bytes.length - this.offset;
  }

  /** Moves past some bytes, and gives the offset of the first. */
  take(size: number): number {
    const { offset, left } = this;
    if (size > left) {
      throw new FieldstationError(
        "TRUNCATED",
        `The frame ends inside its ${this.within} object: expected ${size} more at byte ${offset}, but has ${left}`,
        { offset },
      );
    }
    this.offset += size;
    return offset;
  }

  byte(): number {
    return this.bytes[this.take(1)] as number;
  }

  unsigned(size: number): number {
    const start = this.take(size);
    let value = 0;
    for (let at = start + size - 1; at >= start; at--) value = value * 256 + (this.bytes[at] as number);
    return value;
  }

  signed(size: number): number {
    const unused = 32 - 8 * size;
    return (this.unsigned(size) << unused) >> unused;
  }

  /** An unsigned number that the document confines to a range. */
  ranged(size: number, what: string, { min = 0, max = Infinity }: Range): number {
    const value = this.unsigned(size);
    if (value >= min && value <= max) return value;
    throw malformed(`${what} is ${value}, but must be from ${min} to ${max}`, this.offset - size);
  }

  slice(size: number): Buffer {
    return this.bytes.subarray(this.take(size), this.offset);
  }

  hex(size: number): string {
    return this.slice(size).toString("hex").toUpperCase();
  }

  /** Starts the object whose first byte was `head`, reading its socket and channel if it has them. */
  open(head: number, code: number, type: string): FrameObject {
    this.within = type;
    const place = head & PLACE_BIT ? this.byte() : 0;
    return { code, type, socket: place >> 5, channel: place & 0x1f, readings: [] };
  }
}
