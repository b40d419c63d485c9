/* Checks the components that a flow gives to be written. */
import { FieldstationError, show } from "../../core/errors";
import { isList, isRecord, readNumber, toNumber } from "../../core/values";
import { findCrs } from "./crs";
import { MAX_LENGTH } from "./decode";
import { LABEL } from "./human";
import type { Component } from "./model";
import { isWkt } from "./wkt";

export const MAX_COMPONENTS = 100;

const WHOLE_LABEL = new RegExp(`^${LABEL}$`, "u");

function refuse(what: string, expected: string, found: unknown): never {
  throw new FieldstationError("INVALID_INPUT", `${what} must be ${expected}, but is ${show(found)}`);
}

export function readIdentifier(given: unknown): string {
  const crs = typeof given === "string" && given.length <= MAX_LENGTH ? given.trim() : "";
  const wkt = isWkt(crs);
  if (crs !== "" && !(wkt ? /["<>]/ : /[<>]/).test(wkt ? crs.replace(/"[^"]*"/g, "") : crs)) return crs;
  return refuse("A CRS", "an identifier such as EPSG:4326, without angle brackets", given);
}

export function readEpoch(given: unknown): Pick<Component, "epoch"> {
  return given === undefined || given === null ? {} : { epoch: readNumber(given, "Epoch", { min: 0, max: 9999 }) };
}

function readCoordinate(given: unknown, index: number): number | string {
  if (typeof given === "number" && Number.isFinite(given)) return given;
  if (typeof given === "string" && /\d/.test(given) && !/[{}<>]/.test(given)) return given.trim();
  return refuse(`Coordinate ${index + 1}`, "a number, or a date or time as text", given);
}

function isTexts(given: unknown, length: number): given is string[] {
  return isList(given) && given.length === length && [...given].every((item) => typeof item === "string");
}

function readComponent(given: unknown): Component {
  if (!isRecord(given)) refuse("A component", "{crs, coordinates}", given);
  const { coordinates, labels, written } = given;
  if (!isList(coordinates) || coordinates.length < 1 || coordinates.length > 4) {
    refuse("Its coordinates", "an array of 1 to 4", coordinates);
  }
  const component: Component = {
    crs: readIdentifier(given.crs),
    coordinates: Array.from(coordinates, readCoordinate),
    ...readEpoch(given.epoch),
  };
  if (isTexts(written, coordinates.length)) component.written = written;
  // "19850818" could be a date or a number that a CSV node left as text.
  const numeric = component.coordinates.findIndex(
    (value, index) =>
      typeof value === "string" &&
      toNumber(value) !== undefined &&
      !component.written?.[index]?.startsWith("{") &&
      findCrs(component.crs)?.axes[index]?.kind !== "time",
  );
  if (numeric >= 0) {
    const found = `Coordinate ${numeric + 1} is the text ${show(coordinates[numeric])}`;
    throw new FieldstationError("AMBIGUOUS", `${found}: give a number as a number, and a date with its hyphens`);
  }
  if (labels === undefined) return component;
  if (isTexts(labels, coordinates.length) && labels.every((label) => WHOLE_LABEL.test(label))) {
    return { ...component, labels };
  }
  return refuse("Its labels", 'one for each coordinate, such as "mE" or "°Lat"', labels);
}

export function readComponents(given: unknown): Component[] {
  if (!isList(given) || given.length < 1 || given.length > MAX_COMPONENTS) {
    refuse("Components", `an array of 1 to ${MAX_COMPONENTS}`, given);
  }
  return Array.from(given, (component, index) => {
    try {
      return readComponent(component);
    } catch (error) {
      throw error instanceof FieldstationError ? error.within(`Component ${index + 1}`) : error;
    }
  });
}
