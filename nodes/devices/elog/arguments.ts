/* The payloads of the commands. */
import { FieldstationError, show } from "../../core/errors";
import { isList, isRecord, readNumber, toNumber } from "../../core/values";
import { readArguments } from "../common/arguments";
import { readClockTime } from "../common/clock";
import { CENTURY } from "./clock";
import { ACTUATORS, SWITCHABLE, type Configuration } from "./map";
import type { ElogSettings } from "./settings";

function readBoolean(given: unknown, name: string): boolean {
  if (typeof given === "boolean") return given;
  throw new FieldstationError("INVALID_INPUT", `${name} must be true or false, but is ${show(given)}`);
}

/** `on` is no 0 or 1, which under fail-safe logic could be the coil or the output. */
export function readSwitch(payload: unknown): { actuator: number; on: boolean } {
  const { actuator, on } = readArguments("setActuator", payload, ["actuator", "on"]);
  return {
    actuator: readNumber(actuator, "actuator", { min: 1, max: ACTUATORS, integer: true }),
    on: readBoolean(on, "on"),
  };
}

/** A time, or in TTY also `{time, gradual}`. */
export function readClockChange(payload: unknown): { time: number | undefined; gradual: boolean } {
  const given =
    isRecord(payload) && !("getTime" in payload)
      ? readArguments("setClock", payload, ["time", "gradual"])
      : { time: payload };
  return { time: readClockTime(given.time, CENTURY), gradual: readBoolean(given.gradual ?? false, "gradual") };
}

const ERROR_VALUES = ["integerErrorValue", "floatErrorValue"] as const;

/**
 * The logger keeps its error values for good, and cannot be asked for them. One that the node's settings lack would
 * pass for a measurement after the next restart, so none but theirs is written.
 */
export function readConfiguration(payload: unknown, settings: ElogSettings): Configuration {
  const given = readArguments("configureMeasures", payload, ["activeMeasures", ...ERROR_VALUES]);
  for (const name of ERROR_VALUES) {
    if (given[name] === undefined || toNumber(given[name]) === settings[name]) continue;
    throw new FieldstationError(
      "NOT_ALLOWED",
      `${name} is ${show(given[name])}, but the node takes ${settings[name]} for an error. Change its setting first`,
    );
  }
  if (!isList(given.activeMeasures)) {
    const message = `activeMeasures must be a list of measure numbers, but is ${show(given.activeMeasures)}`;
    throw new FieldstationError("INVALID_INPUT", message);
  }
  const range = { min: 1, max: SWITCHABLE, integer: true };
  return {
    integerErrorValue: settings.integerErrorValue,
    floatErrorValue: settings.floatErrorValue,
    activeMeasures: Array.from(given.activeMeasures, (number) => readNumber(number, "An active measure", range)),
  };
}
