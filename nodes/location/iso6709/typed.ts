/* Degrees, minutes and seconds as people type them: 48°51'27.7"N 2°17'42"E, N 48 51.462 E 2 17.7, 48d51m27sN … */
import { FieldstationError, show } from "../../core/errors";
import type { Position } from "../../core/position";
import { joinAngle, type AngleAxis } from "../common/angles";
import { readDecimal } from "../common/decimal";

/** Each way to write a mark or a hemisphere, and the one that the patterns below know. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/[−–]/g, "-"],
  [/(?<=\d ?)(?:[º˚*]|deg(?:rees?)?(?![a-z])|d(?= ?[\dNSEW]))/gi, "°"],
  [/[′’‘´`]|(?<=\d ?)min(?:utes?)?(?![a-z])/gi, "'"],
  [/[″”“]|''|(?<=\d ?)sec(?:onds?)?(?![a-z])/gi, '"'],
  // An s is seconds only after minutes marked with m; anywhere else it is south.
  [/(?<=° ?\d+ ?)m( ?\d+(?:[.,]\d+)? ?)s(?!outh)/g, `'$1"`],
  [/(?<=° ?\d+(?:[.,]\d+)? ?)m/gi, "'"],
  [/north|с\. ?ш\.?/gi, "N"],
  [/south|ю\. ?ш\.?/gi, "S"],
  [/east|в\. ?д\.?/gi, "E"],
  [/west|з\. ?д\.?/gi, "W"],
  // A comma is a decimal one where a mark or a hemisphere closes the number, or where hemispheres open both angles.
  [/(?<![\d.,])(\d+),(\d+)(?= ?[°'"NSEW])/gi, "$1.$2"],
  [/(?<=^[NSEW].*\d),(?=\d+$)/i, "."],
];

const NUMBER = String.raw`(\d+(?:\.\d+)?)`;
const PARTS = String.raw`${NUMBER}(?:(?: ?[°:] ?| )${NUMBER}(?:(?: ?[':] ?| )${NUMBER}(?: ?")?| ?')?| ?°)?`;
const MARKED = String.raw`${NUMBER}(?: ?°(?: ?${NUMBER} ?'(?: ?${NUMBER} ?")?)?|:${NUMBER}(?::${NUMBER})?)`;
const GAP = String.raw`(?: ?[,;/] ?| )`;
const HEIGHT = String.raw`(?:${GAP}(?<height>[-+]?\d+(?:\.\d+)?) ?m)?`;

/** Without a hemisphere, only the marks or a comma can show where the latitude ends. */
const LAYOUTS = [
  String.raw`(?<first>${PARTS}) ?(?<one>[NSEW])${GAP}?(?<second>${PARTS}) ?(?<two>[NSEW])`,
  String.raw`(?<one>[NSEW]) ?(?<first>${PARTS})${GAP}?(?<two>[NSEW]) ?(?<second>${PARTS})`,
  String.raw`(?<one>[-+]?)(?<first>${MARKED})${GAP}(?<two>[-+]?)(?<second>${MARKED})`,
  String.raw`(?<one>[-+]?)(?<first>(?=\d+[ °:])${PARTS}) ?[,;] ?(?<two>[-+]?)(?<second>(?=\d+[ °:])${PARTS})`,
].map((layout) => new RegExp(`^${layout}${HEIGHT}$`, "i"));

/** Far more than anyone types. */
const MAX_LENGTH = 200;

function axisOf(hemisphere: string, unsaid: AngleAxis): AngleAxis {
  return /[NS]/i.test(hemisphere) ? "lat" : /[EW]/i.test(hemisphere) ? "lon" : unsaid;
}

function readAngle(text: string, hemisphere: string, axis: AngleAxis): number {
  if (/^0\d{3}/.test(text)) {
    // GPS receivers write 0°30.5′ as 0030.5.
    throw new FieldstationError(
      "AMBIGUOUS",
      `${show(text)} has the leading zeros of degrees and minutes run together: put a space or ° after the degrees`,
    );
  }
  return joinAngle(text.match(/[\d.]+/g) ?? [], /[-SW]/i.test(hemisphere), axis);
}

/** Undefined for text that is not a pair of angles. */
export function readTyped(text: string): Position | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const plain = SPELLINGS.reduce((result, [from, to]) => result.replace(from, to), text.replace(/\s+/g, " "));
  const groups = LAYOUTS.map((layout) => layout.exec(plain)?.groups).find(Boolean);
  if (!groups) return undefined;
  const { first = "", second = "", one = "", two = "", height } = groups;
  const axes = [axisOf(one, "lat"), axisOf(two, "lon")] as const;
  if (axes[0] === axes[1]) {
    throw new FieldstationError("MALFORMED", `${show(text)} must have one of N and S, and one of E and W`);
  }
  const angles = [readAngle(first, one, axes[0]), readAngle(second, two, axes[1])] as const;
  const [lat, lon] = axes[0] === "lat" ? angles : [angles[1], angles[0]];
  return { lat, lon, ...(height !== undefined && { alt: readDecimal(height) }) };
}
