/* B 3: from a position to its mapcodes. Clause numbers in this folder are those of The Mapcode Standard, version 1.0. */
import { FieldstationError } from "../../core/errors";
import { readLatitude, readLongitude } from "../../core/position";
import { readNumber } from "../../core/values";
import { alphabetOption, toAlphabet, type Alphabet } from "./alphabets";
import { MAX_PRECISION, extensionAt } from "./extension";
import { holds, toPoint, type Point } from "./geometry";
import type { GridCell, Rectangle } from "./rectangle";
import { world, type Territory } from "./territory";
import { territoryOption } from "./territory-codes";
import { writeProper } from "./text";
import { nearby, type Nearby } from "./tiles";

export interface EncodeOptions {
  /** Gives the codes of this territory alone: `NLD`, `US-TX`, an alias, or `AAA` for the international code. */
  readonly territory?: string;
  /** Characters of extension, from 0 to 8. */
  readonly precision?: number;
  readonly alphabet?: Alphabet;
}

/** One way to name a point: a territory, and a rectangle of it or of its country. */
interface Match {
  readonly territory: Territory;
  readonly rectangle: Rectangle;
  readonly inherited: boolean;
}

const PRECISIONS = { min: 0, max: MAX_PRECISION, integer: true };

/** B 3.1.3: adds, under the name of `territory`, those of some rectangles that give a point a code. */
function collect(matches: Match[], territory: Territory, source: Nearby, point: Point): void {
  if (!holds(source.territory.box, point)) return;
  const before = matches.length;
  for (const rectangle of source.rectangles) {
    if (!holds(rectangle.box, point) || (rectangle.isNonEncoding && matches.length === before)) continue;
    matches.push({ territory, rectangle, inherited: source.territory !== territory });
  }
}

function matchesAt(point: Point, only: Territory | undefined): Match[] {
  const matches: Match[] = [];
  const near = nearby(point);
  for (const source of near) {
    const { territory } = source;
    if ((only && territory !== only) || !holds(territory.box, point)) continue;
    collect(matches, territory, source, point);
    if (!territory.inherits) continue;
    for (const other of near) if (other.territory === territory.parent) collect(matches, territory, other, point);
  }
  return matches;
}

function lengthOf({ rectangle: { codes } }: Match): number {
  return codes.prefixLength + codes.postfixLength;
}

function shortest(matches: readonly Match[]): Match {
  return matches.reduce((best, match) => (lengthOf(match) < lengthOf(best) ? match : best));
}

/** B 3.1.2: rectangles overlap at borders, so where two countries have a code, only the international one is safe. */
function safest(matches: readonly Match[]): Match {
  // A subdivision that only borrows its country's code may be far from the point, and the country has that code too.
  const national = matches.filter(({ territory, inherited }) => territory !== world() && !inherited);
  const countries = new Set(national.map(({ territory }) => territory.country));
  return countries.size === 1 ? shortest(national) : (matches.at(-1) as Match);
}

function write({ territory, rectangle }: Match, point: Point, precision: number, alphabet: Alphabet): string {
  const value = rectangle.valueAt(point);
  let code = writeProper(value, rectangle.codes);
  if (precision > 0) code += `-${extensionAt((rectangle.cellOf(value) as GridCell).area, point, precision)}`;
  return territory.label + (alphabet === "roman" ? code : toAlphabet(code, alphabet));
}

interface Request {
  readonly point: Point;
  readonly territory: Territory | undefined;
  readonly precision: number;
  readonly alphabet: Alphabet;
}

function readRequest(lat: number, lon: number, { territory, precision, alphabet }: EncodeOptions): Request {
  return {
    point: toPoint(readLatitude(lat), readLongitude(lon)),
    territory: territoryOption(territory),
    precision: precision === undefined ? 0 : readNumber(precision, "Precision", PRECISIONS),
    alphabet: alphabetOption(alphabet),
  };
}

/**
 * Every full mapcode of a position, territory by territory, with the international one last. With `territory`, those
 * of that territory alone, which are none if the position is outside it.
 */
export function encodeAll(lat: number, lon: number, options: EncodeOptions = {}): string[] {
  const { point, territory, precision, alphabet } = readRequest(lat, lon, options);
  return matchesAt(point, territory).map((match) => write(match, point, precision, alphabet));
}

/**
 * The shortest full mapcode of a position in `territory`, such as `NLD 49.4V`. With none given, it is the shortest if
 * only one country has a code there, and otherwise the international one.
 */
export function encode(lat: number, lon: number, options: EncodeOptions = {}): string {
  const { point, territory, precision, alphabet } = readRequest(lat, lon, options);
  const matches = matchesAt(point, territory);
  if (!territory) return write(safest(matches), point, precision, alphabet);
  if (matches.length > 0) return write(shortest(matches), point, precision, alphabet);
  const candidates = [...new Set(matchesAt(point, undefined).map((match) => match.territory.code))];
  throw new FieldstationError(
    "OUT_OF_RANGE",
    `${lat}, ${lon} is outside territory ${territory.code} (${territory.name}); it has mapcodes in ${candidates.join(", ")}`,
    { territory: territory.code, candidates },
  );
}
