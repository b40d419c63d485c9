import { FieldstationError } from "../core/errors";
import type { Request } from "./request";

/** More than the longest reply with its echo. Older bytes can only be noise. */
const BUFFER_LIMIT = 8192;

const NOTHING: Buffer = Buffer.alloc(0);

export type Outcome =
  | { readonly body: Buffer }
  | {
      readonly error: FieldstationError;
      /** Whether the unit's reply was seen, so that it cannot still come. */
      readonly answered: boolean;
    };

/** One try of a request: it gathers the bytes that follow the request, until they hold the reply. */
export class Exchange {
  /** Whether the request has come back. */
  echoed = false;
  readonly #request: Request;
  readonly #expectsEcho: boolean;
  #received = NOTHING;

  constructor(request: Request, expectsEcho: boolean) {
    this.#request = request;
    this.#expectsEcho = expectsEcho;
  }

  /** Gives the outcome, once these bytes settle it. */
  take(bytes: Buffer): Outcome | undefined {
    const all = this.#received.length === 0 ? bytes : Buffer.concat([this.#received, bytes]);
    this.#received = all.length > BUFFER_LIMIT ? all.subarray(-BUFFER_LIMIT) : all;
    return this.#look(false);
  }

  /** Gives the outcome when the time is up. */
  end(waited: number): Outcome {
    const { unitId, replyLength } = this.#request;
    const found = this.#look(true);
    if (found) return found;
    if (this.echoed && !this.#expectsEcho) return { error: this.#echoError(), answered: false };
    if (replyLength === 0) return { body: NOTHING };
    if (this.#received.length > 0) return { error: this.#request.explain(this.#received), answered: false };
    const message =
      `Unit ${unitId} did not reply within ${Math.round(waited)} ms. ` +
      "Check its power, the wiring (try swapping A and B), the speed, the parity and the unit id";
    return { error: new FieldstationError("TIMEOUT", message, { unitId }), answered: false };
  }

  #look(last: boolean): Outcome | undefined {
    const request = this.#request;
    let reply = request.find(this.#received, last);
    if (!this.echoed && (this.#expectsEcho || !request.mirrored)) {
      const at = this.#received.indexOf(request.frame);
      if (at >= 0 && at <= (reply?.start ?? at)) {
        this.echoed = true;
        this.#received = this.#received.subarray(at + request.frame.length);
        reply = request.find(this.#received, last);
      }
    }
    if (!reply) return undefined;
    return this.echoed === this.#expectsEcho ? reply : { error: this.#echoError(), answered: true };
  }

  #echoError(): FieldstationError {
    const message = this.echoed
      ? "The request came back from the line: the adapter echoes what it sends. Turn the bus's echo setting on"
      : "The bus's echo setting is on, but the request did not come back. If the adapter does not echo, turn it off";
    return new FieldstationError("ECHO_MISMATCH", message, { unitId: this.#request.unitId });
  }
}
