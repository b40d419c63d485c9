/* As much of ISO 19162 well-known text, and of its first version, as tells the axes and the datum of a CRS. */
import { findDatum } from "../../core/datums";
import { LAT, LENGTH_UNITS, LON, OTHER, TIME, type Axis, type Crs } from "./model";
import { registry } from "./registry";

interface Element {
  readonly keyword: string;
  readonly values: string[];
  readonly children: Element[];
}

const TOKEN = /"((?:[^"]|"")*)"|([^\s,"[\]()]+)(\s*[[(])?|([\])])|[^\s,]/g;
const DEGREE = Math.PI / 180;

export function isWkt(identifier: string): boolean {
  return /^[a-z_]+\s*[[(]\s*"/i.test(identifier);
}

function parse(text: string): Element | undefined {
  const top: Element = { keyword: "", values: [], children: [] };
  const open = [top];
  for (const [, quoted, word, opening, closing] of text.matchAll(TOKEN)) {
    const current = open.at(-1);
    const value = quoted ?? word;
    if (!current || (value === undefined && !closing)) return undefined;
    if (value === undefined) {
      open.pop();
    } else if (opening) {
      const element = { keyword: value.toUpperCase(), values: [], children: [] };
      current.children.push(element);
      open.push(element);
    } else {
      current.values.push(value);
    }
  }
  return open.length === 1 && top.children.length === 1 ? top.children[0] : undefined;
}

function child(element: Element, keyword: RegExp): Element | undefined {
  return element.children.find((candidate) => keyword.test(candidate.keyword));
}

function isNear(value: number, wanted: number): boolean {
  return Math.abs(value / wanted - 1) < 1e-7;
}

function heightAxis(direction: string, factor: number): Axis {
  const [symbol, metres] = Object.entries(LENGTH_UNITS).find(([, size]) => isNear(factor, size)) ?? [];
  if (symbol === undefined || metres === undefined) return OTHER;
  return direction === "up"
    ? { kind: "height", metres, label: `${symbol}Ht` }
    : { kind: "height", metres: -metres, label: `${symbol}D` };
}

function axesOf(crs: Element): Axis[] {
  const geographic = /^GEO[GD]/.test(crs.keyword);
  const vertical = crs.keyword.startsWith("VERT");
  return crs.children
    .filter(({ keyword }) => keyword === "AXIS")
    .map((axis) => {
      const direction = axis.values[1]?.toLowerCase() ?? "";
      const factor = Number((child(axis, /UNIT$/) ?? child(crs, /UNIT$/))?.values[1]);
      if (crs.keyword === "TIMECRS") return TIME;
      if ((geographic || vertical) && (direction === "up" || direction === "down"))
        return heightAxis(direction, factor);
      if (!geographic || !isNear(factor, DEGREE)) return OTHER;
      return direction === "north" ? LAT : direction === "east" ? LON : OTHER;
    });
}

/** A derived CRS, such as a rotated pole, has no datum of its own, and so gets none here. */
function datumOf(crs: Element): string | undefined {
  const datum = child(crs, /^(DATUM|GEODETICDATUM|TRF|ENSEMBLE)$/);
  if (!datum || Number(child(crs, /^PRIMEM/)?.values[1] ?? 0) !== 0) return undefined;
  const id = child(crs, /^(ID|AUTHORITY)$/)?.values.slice(0, 2) ?? [];
  return findDatum(datum.values[0] ?? "") ?? registry().get(id.join(":").toUpperCase())?.datum;
}

/** Undefined for text that is not whole, or that leaves the order of its axes unsaid, as the first version may. */
export function readWkt(text: string): Crs | undefined {
  const root = parse(text);
  if (!root) return undefined;
  const compound = /^COMP(OUNDCRS|D_CS)$/.test(root.keyword);
  const members = compound ? root.children.filter(({ keyword }) => /CR?S$/.test(keyword)) : [root];
  const axes = members.map(axesOf);
  if (axes.length === 0 || axes.some(({ length }) => length === 0)) return undefined;
  const horizontal = members.find((_, index) => axes[index]?.includes(LAT));
  return { datum: horizontal && datumOf(horizontal), axes: axes.flat() };
}
