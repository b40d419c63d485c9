/* Clauses 12 and 14: a region as CBOR, under its own tag or as the claim of a CBOR Web Token. */
import type { Tagged } from "cbor";
import { toBytes, type BytesOptions } from "../../core/bytes";
import { FieldstationError, messageOf, show } from "../../core/errors";
import { lazy } from "../../core/lazy";
import { isList } from "../../core/values";
import type { ReadOptions } from "./grid";
import { isWrapped, readRegion, type Region } from "./region";

const library = lazy(() => require("cbor") as typeof import("cbor"));

const CRS_TAG = 104;
const GEOHASH_TAG = 105;
const WRAPPER_TAG = 279;
export const CWT_CLAIM_KEY = 282;

/** Room for the largest region, of the longest geohashes. */
const MAX_BYTES = 256 * 1024;
const MAX_DEPTH = 32;

export type CborOptions = ReadOptions & Pick<BytesOptions, "encoding">;

export interface CwtOptions extends ReadOptions {
  /** Writes the claim's value alone, for a token that is put together elsewhere, and not `{282: value}`. */
  readonly valueOnly?: boolean;
}

function tooLarge(size: number): FieldstationError {
  return new FieldstationError("LIMIT_EXCEEDED", `The CBOR may have ${MAX_BYTES} bytes, but has ${size}`);
}

function tag(number: number, value: unknown): Tagged {
  return new (library().Tagged)(number, value);
}

function isTagged(item: unknown, number?: number): item is Omit<Tagged, "value"> & { value: unknown } {
  return item instanceof library().Tagged && (number === undefined || item.tag === number);
}

function serialise(item: unknown): Buffer {
  // The library drops, in silence, whatever passes its stream's high-water mark.
  const options = { canonical: false, highWaterMark: 2 ** 30 };
  const bytes = library().encodeOne(item, options);
  if (bytes.length > MAX_BYTES) throw tooLarge(bytes.length);
  return bytes;
}

/** Text that is both hex and base64 is read as hex: base64 of an array, a map or a tag seldom looks like hex. */
function parse(input: unknown, { encoding }: CborOptions): unknown {
  const bytes = toBytes(input, { encoding });
  if (bytes.length > MAX_BYTES) throw tooLarge(bytes.length);
  const { decodeFirstSync, Tagged } = library();
  // Other claims may hold dates, patterns or huge numbers. None is needed, so none is built.
  const tags = Object.fromEntries(Object.keys(Tagged.TAGS).map((number) => [number, null as never]));
  try {
    return decodeFirstSync(bytes, { tags, max_depth: MAX_DEPTH, preferMap: true, preventDuplicateKeys: true });
  } catch (error) {
    const reason = messageOf(error);
    if (reason === "Insufficient data") {
      throw new FieldstationError("TRUNCATED", `The CBOR ends inside an item, after ${bytes.length} bytes`);
    }
    throw new FieldstationError("MALFORMED", `Expected one well-formed CBOR item: ${reason}`);
  }
}

function refuse(expected: string, item: unknown): never {
  const found = isTagged(item) ? `tag ${item.tag}` : item instanceof Map ? "a map" : show(item);
  throw new FieldstationError("MALFORMED", `Expected ${expected} in the CBOR, but found ${found}`);
}

/** 12.1: reads an item with `inner`, through its wrapper if it has one. */
function unwrap(item: unknown, inner: (item: unknown) => unknown): unknown {
  if (!isTagged(item, WRAPPER_TAG)) return inner(item);
  if (!isList(item.value) || item.value.length !== 2) refuse(`an array of 2 under tag ${WRAPPER_TAG}`, item.value);
  const [system, data] = item.value;
  const crs = isTagged(system, CRS_TAG) ? system.value : system;
  if (typeof crs !== "number" && typeof crs !== "string") refuse("an EPSG number or WKT", crs);
  return { crs, geohash: inner(data) };
}

function text(item: unknown): string {
  return typeof item === "string" ? item : refuse("a geohash as text", item);
}

/** The `untagged-geohash-value` of clause 14. */
function union(item: unknown): unknown {
  return isList(item) ? item.map((member) => unwrap(member, text)) : unwrap(item, text);
}

function taggedValue(item: unknown): unknown {
  // Clause 12 lets an application wrap a geohash, and does not say on which side of the tag.
  if (isTagged(item, GEOHASH_TAG)) return unwrap(item.value, union);
  return unwrap(item, (data) => (isTagged(data, GEOHASH_TAG) ? union(data.value) : refuse(`tag ${GEOHASH_TAG}`, data)));
}

function claimValue(item: unknown): unknown {
  if (!(item instanceof Map)) return unwrap(item, union);
  if (item.has(CWT_CLAIM_KEY)) return unwrap(item.get(CWT_CLAIM_KEY), union);
  throw new FieldstationError("INVALID_INPUT", `The claims have no geohash, whose key is ${CWT_CLAIM_KEY}`);
}

function claimItem(region: Region): unknown {
  if (typeof region === "string") return region;
  return isWrapped(region) ? tag(WRAPPER_TAG, [region.crs, claimItem(region.geohash)]) : region.map(claimItem);
}

/** Clause 12: a geohash or a list under tag 105, inside tag 279 if the region names a reference system. */
export function toCbor(region: Region, options?: ReadOptions): Buffer {
  const checked = readRegion(region, options);
  const hashes = isWrapped(checked) ? checked.geohash : checked;
  if ([hashes].flat().some(isWrapped)) {
    throw new FieldstationError(
      "UNSUPPORTED",
      `Tag ${GEOHASH_TAG} holds only text: give the whole list one reference system, or write a CWT claim`,
    );
  }
  const item = tag(GEOHASH_TAG, hashes);
  return serialise(isWrapped(checked) ? tag(WRAPPER_TAG, [checked.crs, item]) : item);
}

/** Clause 12: reads tag 105, with any tag 279. The bytes may be a Buffer, an array, hex or base64. */
export function fromCbor(bytes: unknown, options: CborOptions = {}): Region {
  return readRegion(taggedValue(parse(bytes, options)), options);
}

/** Clause 14: the claims `{282: value}` as CBOR. The value never has tag 105. */
export function toCwtClaim(region: Region, options: CwtOptions = {}): Buffer {
  const value = claimItem(readRegion(region, options));
  return serialise(options.valueOnly ? value : new Map([[CWT_CLAIM_KEY, value]]));
}

/** Clause 14: reads the claim from a token's claims, or from its value alone. It opens no signed token. */
export function fromCwtClaim(bytes: unknown, options: CborOptions = {}): Region {
  return readRegion(claimValue(parse(bytes, options)), options);
}

/** Reads either form. They cannot be confused, since only one has tag 105. */
export function fromAnyCbor(bytes: unknown, options: CborOptions = {}): Region {
  const item = parse(bytes, options);
  const data = isTagged(item, WRAPPER_TAG) && isList(item.value) ? item.value[1] : item;
  return readRegion(isTagged(data, GEOHASH_TAG) ? taggedValue(item) : claimValue(item), options);
}
