import { FieldstationError, show } from "../../core/errors";
import { isRecord } from "../../core/values";

/** Reads a command's payload, which must be an object with none but the known keys: a misspelt one is no default. */
export function readArguments(command: string, payload: unknown, known: readonly string[]): Record<string, unknown> {
  const expected = `${command} takes an object with ${known.join(", ")}`;
  if (!isRecord(payload)) throw new FieldstationError("INVALID_INPUT", `${expected}, but got ${show(payload)}`);
  const stray = Object.keys(payload).find((key) => !known.includes(key));
  if (stray !== undefined) throw new FieldstationError("INVALID_INPUT", `${expected}, but not ${show(stray)}`);
  return payload;
}
