import { FieldstationError } from "../../core/errors";

/** Reads a frame's little-endian fields in turn, and never past its end. */
export class Cursor {
  offset = 0;
  /** What is being read, for an error. */
  reading = "the format byte";
  readonly #bytes: Buffer;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get ended(): boolean {
    return this.offset >= this.#bytes.length;
  }

  unsigned(size: number): number {
    const start = this.#take(size);
    let value = 0;
    for (let at = start + size - 1; at >= start; at--) value = value * 256 + (this.#bytes[at] ?? 0);
    return value;
  }

  signed(size: number): number {
    return this.#bytes.readIntLE(this.#take(size), size);
  }

  float(): number {
    return this.#bytes.readFloatLE(this.#take(4));
  }

  bytes(size: number): Buffer {
    return this.#bytes.subarray(this.#take(size), this.offset);
  }

  /** Seven bits a byte, low part first, for as long as the top bit says that more follow. */
  variable(maxSize: number): number {
    const offset = this.offset;
    for (let value = 0, weight = 1; this.offset < offset + maxSize; weight *= 128) {
      const byte = this.unsigned(1);
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
    throw new FieldstationError(
      "MALFORMED",
      `The number at byte ${offset}, in ${this.reading}, may have ${maxSize} bytes, but goes on past them`,
      { offset },
    );
  }

  #take(size: number): number {
    const offset = this.offset;
    const { length } = this.#bytes;
    if (offset + size > length) {
      throw new FieldstationError(
        "TRUNCATED",
        `The frame is cut short at byte ${offset}: ${this.reading} needs ${size} more, but it has ${length - offset}`,
        { offset },
      );
    }
    this.offset = offset + size;
    return offset;
  }
}
