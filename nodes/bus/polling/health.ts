import { hasCode } from "../../core/errors";
import { MINUTE, SECOND } from "../../core/time";
import { isSilence } from "../unit";

/** Whether an error means that the unit cannot be reached, as opposed to one that it gave or a wrong command. */
export function isUnreachable(error: unknown): boolean {
  return isSilence(error) || hasCode(error, "NOT_CONNECTED", "PORT_IN_USE", "ECHO_MISMATCH");
}

/** Whether a unit answers, and when one that does not is next worth a try. */
export class Health {
  offline = false;
  readonly #longestRest: number;
  #rest = 0;
  #restUntil = 0;

  /** A probe takes the line for one `timeout`, so resting for thirty of them leaves the others 97 % of it. */
  constructor(timeout: number) {
    this.#longestRest = Math.min(30 * timeout, 5 * MINUTE);
  }

  get resting(): boolean {
    return this.offline && performance.now() < this.#restUntil;
  }

  /** Gives true if the unit was offline. */
  answered(): boolean {
    const changed = this.offline;
    this.offline = false;
    this.wake();
    return changed;
  }

  /** Gives true if the unit was not offline yet. */
  missed(): boolean {
    const changed = !this.offline;
    this.offline = true;
    this.#rest = Math.min(Math.max(2 * this.#rest, 2 * SECOND), this.#longestRest);
    this.#restUntil = performance.now() + this.#rest;
    return changed;
  }

  /** Makes the next poll a try, as when the line has come back. */
  wake(): void {
    this.#rest = this.#restUntil = 0;
  }
}
