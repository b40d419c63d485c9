import { FieldstationError, show } from "../../core/errors";

/** One of a device's numbered values, with the name and the unit that the user gives to it. */
export interface Named {
  readonly number: number;
  readonly name: string;
  readonly unit: string;
}

export function numbered(prefix: string, count: number): Named[] {
  return Array.from({ length: count }, (_, index) => ({ number: index + 1, name: `${prefix}${index + 1}`, unit: "" }));
}

export function refuseRepeats(what: string, values: readonly (string | number)[]): void {
  const repeated = values.find((value, index) => values.indexOf(value) < index);
  if (repeated !== undefined) throw new FieldstationError("INVALID_SETTING", `${what} ${show(repeated)} is used twice`);
}
