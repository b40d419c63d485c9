import { FieldstationError, asFieldstationError } from "../core/errors";
import { SECOND } from "../core/time";
import type { Endpoint, Link } from "./links/link";

export type ConnectionState =
  | { readonly kind: "connecting" }
  | { readonly kind: "open"; readonly link: Link }
  | { readonly kind: "down"; readonly error: FieldstationError }
  | { readonly kind: "closed" };

export interface ConnectionOptions {
  readonly endpoint: Endpoint;
  /** What errors call the line, and the node that owns it. */
  readonly line: string;
  readonly owner: string;
  /** Given by a bus that a dialog opened, which makes way for a deployed one. */
  readonly evict?: () => Promise<void>;
  readonly onData: (bytes: Buffer) => void;
  readonly onState: (state: ConnectionState) => void;
}

const FIRST_DELAY = SECOND / 4;
const LONGEST_DELAY = 10 * SECOND;

/** Who holds each line of this process. */
const claims = new Map<string, ConnectionOptions>();

/** Keeps a link open: it tries again, less and less often, for as long as the link is missing. */
export class Connection {
  state: ConnectionState = { kind: "connecting" };
  readonly #options: ConnectionOptions;
  readonly #abort = new AbortController();
  #claim: string | undefined;
  #attempt: Promise<void>;
  #timer: NodeJS.Timeout | undefined;
  #delay = FIRST_DELAY;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    // The owner is still being constructed, and cannot take events yet.
    this.#attempt = Promise.resolve().then(() => this.#connect());
  }

  async close(): Promise<void> {
    const { state } = this;
    this.#abort.abort();
    clearTimeout(this.#timer);
    this.#enter({ kind: "closed" });
    await this.#attempt;
    if (state.kind === "open") await state.link.close();
    this.#release();
  }

  async #connect(): Promise<void> {
    const { endpoint, line, onData } = this.#options;
    const closed = (): boolean => this.#abort.signal.aborted;
    try {
      await this.#take(endpoint.claim());
      if (closed()) return;
      const data = (bytes: Buffer): void => {
        // Only traffic proves a link: a full converter accepts each connection and drops it at once.
        this.#delay = FIRST_DELAY;
        onData(bytes);
      };
      const lost = (reason: string): void => {
        this.#retryAfter(new FieldstationError("NOT_CONNECTED", `Lost ${line}: ${reason}`));
      };
      const link = await endpoint.open({ data, lost }, this.#abort.signal);
      if (closed()) await link.close();
      else this.#enter({ kind: "open", link });
    } catch (error) {
      this.#retryAfter(asFieldstationError(error));
    }
  }

  async #take(claim: string | undefined): Promise<void> {
    if (claim === undefined) return;
    if (!this.#options.evict && claims.get(claim)?.evict) await claims.get(claim)?.evict?.();
    const holder = claims.get(claim);
    if (holder) {
      throw new FieldstationError(
        "PORT_IN_USE",
        `${this.#options.line} is already in use by ${holder.owner}. All nodes on one line must share one serial-bus`,
      );
    }
    claims.set(claim, this.#options);
    this.#claim = claim;
  }

  #release(): void {
    if (this.#claim !== undefined) claims.delete(this.#claim);
    this.#claim = undefined;
  }

  #retryAfter(error: FieldstationError): void {
    if (this.#abort.signal.aborted) return;
    this.#release();
    this.#timer = setTimeout(() => void (this.#attempt = this.#connect()), this.#delay);
    this.#delay = Math.min(2 * this.#delay, LONGEST_DELAY);
    this.#enter({ kind: "down", error });
  }

  #enter(state: ConnectionState): void {
    this.state = state;
    this.#options.onState(state);
  }
}
