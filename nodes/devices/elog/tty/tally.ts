import { FieldstationError } from "../../../core/errors";
import { endsOnFullLine } from "./messages";

/**
 * Knows how many values the logger sends. A reply does not say, so one that lost its last line looks whole, and so
 * does a line that lost the same text twice, which cancels in the checksum and shifts the values that follow.
 */
export class Tally {
  readonly #highest: number;
  #known: number | undefined;
  #last: number | undefined;

  /** `highest` is the last measure that the user has named, or 0. */
  constructor(highest: number) {
    this.#highest = highest;
  }

  /** Gives the reason why a reply of this length cannot be believed yet, if there is one. */
  doubt(count: number, unitId: number): FieldstationError | undefined {
    const error = (text: string): FieldstationError =>
      new FieldstationError("BAD_REPLY", `The message of unit ${unitId} ends after ${count} values, ${text}`, {
        unitId,
      });
    const least = Math.max(this.#highest, this.#known ?? 0);
    const repeated = count === this.#last;
    this.#last = count;
    if (endsOnFullLine(count) && count < least) {
      return error(`where ${least} are expected. If the logger now has fewer, correct the table and restart the flow`);
    }
    const whole = this.#highest > 0 ? count >= this.#highest : !endsOnFullLine(count);
    if (repeated || (this.#known === undefined && whole)) this.#known = count;
    return count === this.#known ? undefined : error("and is left out until another has the same number");
  }
}
