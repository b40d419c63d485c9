import { FieldstationError, show } from "../../core/errors";
import { readPosition, type Position } from "../../core/position";
import { encode } from "./codec";
import { readHash, type ReadOptions } from "./grid";
import { inWgs84, readRegion, type Region } from "./region";

/** 8.4: a region, made ready to test many points. A test takes no longer for a large region than for a small one. */
export class Fence {
  readonly #hashes: ReadonlySet<string>;
  readonly #longest: number;
  /** By length, the starts of the geohashes, made when a geohash of that length is first tested. */
  readonly #parents: (ReadonlySet<string> | undefined)[] = [];

  constructor(region: Region, options?: ReadOptions) {
    const hashes = [inWgs84(readRegion(region, options))].flat();
    this.#hashes = new Set(hashes);
    this.#longest = hashes.reduce((longest, { length }) => Math.max(longest, length), 1);
  }

  /** The shortest of the region's geohashes that holds a position or a geohash, or null. */
  match(point: Position | string): string | null {
    if (typeof point !== "string") {
      const { lat, lon } = readPosition(point);
      return this.#holder(encode(lat, lon, this.#longest));
    }
    const hash = readHash(point);
    const holder = this.#holder(hash);
    if (holder !== null || !this.#isParent(hash)) return holder;
    throw new FieldstationError(
      "AMBIGUOUS",
      `Geohash ${show(hash)} is larger than the region's cells within it, so the point could be inside or outside`,
    );
  }

  #holder(hash: string): string | null {
    for (let length = 0; length <= hash.length; length++) {
      const prefix = hash.slice(0, length);
      if (this.#hashes.has(prefix)) return prefix;
    }
    return null;
  }

  #isParent(hash: string): boolean {
    if (hash.length >= this.#longest) return false;
    const { length } = hash;
    return (this.#parents[length] ??= new Set(Array.from(this.#hashes, (member) => member.slice(0, length)))).has(hash);
  }
}

/** 8.4: whether a position or a geohash lies in a geohash, or in any of a list. */
export function contains(region: Region, point: Position | string, options?: ReadOptions): boolean {
  return new Fence(region, options).match(point) !== null;
}
