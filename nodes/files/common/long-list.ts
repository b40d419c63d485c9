const BLOCK = 4096;

/** A list that grows by blocks. An array grows by copying itself, and many long ones doing so at once stall a flow. */
export class LongList<T> {
  readonly #blocks: T[][] = [];
  #length = 0;

  get length(): number {
    return this.#length;
  }

  push(item: T): void {
    (this.#blocks[Math.floor(this.#length++ / BLOCK)] ??= []).push(item);
  }

  /** The index must be less than the length. */
  get(index: number): T {
    return this.#blocks[Math.floor(index / BLOCK)]?.[index % BLOCK] as T;
  }
}
