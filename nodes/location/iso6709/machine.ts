/* Clause 5: the form of 2022 for machines, such as +45.4293653-075.7016556CRS2d<EPSG:4326>/ */
import { FieldstationError, show } from "../../core/errors";
import { writeDecimal } from "../common/decimal";
import { declaredAxes, isIdentifier } from "./crs";
import type { Component } from "./model";
import { Scanner } from "./scanner";
import { COORDINATE, readTuple, writeTuple, type Style } from "./tuple";

function readComponent(scanner: Scanner, expected: string): Component {
  const tokens: string[] = [];
  for (let match; (match = scanner.take(COORDINATE));) tokens.push(match[0]);
  if (tokens.length === 0) scanner.fail(expected);
  const epoch = scanner.epoch();
  const [delimiter, dimensions] = scanner.take(/CRS([1-4])d/y) ?? scanner.fail("a coordinate, or CRS1d to CRS4d");
  if (Number(dimensions) !== tokens.length) {
    throw new FieldstationError(
      "MALFORMED",
      `${delimiter} must follow ${dimensions} coordinates, but follows ${tokens.length}: ${show(tokens.join(""))}`,
    );
  }
  const crs = scanner.identifier();
  const isTime = tokens.map((token) => token.startsWith("{"));
  return { crs, ...readTuple(tokens, declaredAxes(crs, isTime)), ...epoch };
}

export function readMachine(text: string): Component[] {
  const scanner = new Scanner(text);
  const components = [readComponent(scanner, "a signed number or a time in braces")];
  while (!scanner.take(/\//y)) components.push(readComponent(scanner, "another component or the closing /"));
  if (!scanner.ended) scanner.fail("nothing after the closing /");
  return components;
}

function writeComponent(component: Component, style: Style): string {
  const { crs, coordinates, epoch } = component;
  if (!isIdentifier(crs)) {
    throw new FieldstationError(
      "INVALID_INPUT",
      `The 2022 form needs a CRS given as a URL, as WKT or as a short name such as EPSG:4326, but ${show(crs)} is free text`,
    );
  }
  const at = epoch === undefined ? "" : `@${writeDecimal(epoch)}`;
  return `${writeTuple(component, style)}${at}CRS${coordinates.length}d<${crs}>`;
}

export function writeMachine(components: readonly Component[], style: Style): string {
  return `${components.map((component) => writeComponent(component, style)).join("")}/`;
}
