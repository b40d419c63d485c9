import { FieldstationError, show } from "../../core/errors";

/** Checks an option of a library call, which plain JavaScript can set to anything. The first choice is the default. */
export function readOption<const Choice extends string>(
  given: unknown,
  what: string,
  choices: readonly Choice[],
): Choice {
  const found = choices.find((choice) => choice === (given ?? choices[0]));
  if (found !== undefined) return found;
  throw new FieldstationError("INVALID_INPUT", `${what} must be one of ${choices.join(", ")}, but is ${show(given)}`);
}
