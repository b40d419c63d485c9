import { FieldstationError, messageOf } from "../../core/errors";
import { ENCODING } from "../../runtime/common-fields";
import { field, type Settings } from "../../runtime/fields";
import { DEFAULT_CELLS } from "./areas";
import { DEFAULT_LENGTH, MAX_LENGTH } from "./grid";
import { splitHashes } from "./input";
import { lengthForPrecision, lengthForRanges } from "./length";
import { MAX_HASHES, readCrs, readRegion } from "./region";

/** The operations that can turn a position or a box into geohashes. */
const SIZED = { operation: ["convert", "neighbours", "enclose", "cover", "pack"] };

const RANGE = { min: 0, max: 45, unit: "degrees", placeholder: "none", when: SIZED, advanced: true };

export const FIELDS = {
  operation: field.choice({
    label: "Operation",
    icon: "cog",
    default: "convert",
    options: {
      convert: "convert a position or a geohash",
      neighbours: "find the eight neighbours",
      enclose: "enclose a box in one geohash",
      cover: "cover a box with several",
      contains: "test a point against a geofence",
      pack: "write CBOR or a token's claim",
      unpack: "read CBOR or a token's claim",
    },
  }),
  container: field.choice({
    label: "Form",
    icon: "cube",
    default: "cbor",
    options: { cbor: "CBOR, tag 105", jwt: "JWT claim", cwt: "CWT claim" },
    when: { operation: ["pack", "unpack"] },
  }),
  length: field.integer({
    label: "Length",
    icon: "arrows-h",
    default: DEFAULT_LENGTH,
    min: 1,
    max: MAX_LENGTH,
    unit: "characters",
    hint: "Nine name a cell of about 5 m, five one of about 5 km.",
    when: SIZED,
    override: true,
  }),
  precision: field.optionalNumber({
    label: "Precision",
    icon: "crosshairs",
    min: 0,
    placeholder: "by length",
    hint: "Replaces the length: the most from a point to its cell's centre.",
    when: SIZED,
  }),
  precisionUnit: field.choice({
    label: "Its unit",
    icon: "balance-scale",
    default: "degrees",
    options: { degrees: "degrees", metres: "metres" },
    when: SIZED,
  }),
  maxCells: field.integer({
    label: "At most",
    icon: "th",
    default: DEFAULT_CELLS,
    min: 1,
    max: MAX_HASHES,
    unit: "geohashes",
    hint: "They are made shorter until this many cover the box.",
    when: { operation: ["cover"] },
  }),
  region: field.text({
    label: "Geofence",
    icon: "map-o",
    multiline: true,
    placeholder: "u09tv, u09wj",
    hint: "Geohashes, with commas or spaces between. msg.region overrides it.",
    pattern: {
      source: `^[\\s,]*(?:[0-9b-hjkmnp-zB-HJKMNP-Z]{1,${MAX_LENGTH}}(?:[\\s,]+|$))+$`,
      expected: "geohashes with commas or spaces between",
    },
    when: { operation: ["contains"] },
  }),
  latRange: field.optionalNumber({ label: "Cell height", icon: "arrows-v", ...RANGE }),
  lonRange: field.optionalNumber({
    label: "Cell width",
    icon: "arrows-h",
    ...RANGE,
    hint: "These replace the length: a cell is at least this high and wide.",
  }),
  crs: field.text({
    label: "System",
    icon: "globe",
    placeholder: "WGS 84, with no tag",
    hint: "An EPSG number or WKT for tag 279. Nothing is converted.",
    when: { operation: ["pack"], container: ["cbor", "cwt"] },
    advanced: true,
  }),
  valueOnly: field.flag({
    label: "Write the claim's value alone, with no key",
    when: { operation: ["pack"], container: ["jwt", "cwt"] },
    advanced: true,
  }),
  encoding: { ...ENCODING, when: { operation: ["unpack"], container: ["cbor", "cwt"] } },
  allowEmpty: field.flag({ label: "Read an empty geohash as the whole Earth", advanced: true }),
};

export type GeohashSettings = Settings<typeof FIELDS>;

/** The length that the settings ask for, in whichever of the three ways. */
export function lengthOf({ length, precision, precisionUnit, latRange, lonRange }: GeohashSettings): number {
  const byRange = latRange !== undefined || lonRange !== undefined;
  if (precision === undefined) return byRange ? lengthForRanges(latRange ?? 0, lonRange ?? 0) : length;
  if (byRange) throw new FieldstationError("INVALID_SETTING", "Set a precision or a cell size, but not both");
  return lengthForPrecision(precision, precisionUnit);
}

/** Checks what no single field can, among the settings that the operation uses. */
export function checkSettings(settings: GeohashSettings): void {
  const { operation, container, crs, region } = settings;
  try {
    if (SIZED.operation.includes(operation)) lengthOf(settings);
    if (operation === "pack" && container !== "jwt" && crs !== "") readCrs(crs);
    if (operation === "contains") readRegion(splitHashes(region));
  } catch (error) {
    throw new FieldstationError("INVALID_SETTING", messageOf(error));
  }
}
