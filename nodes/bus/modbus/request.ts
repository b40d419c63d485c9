import { formatHex } from "../../core/bytes";
import { FieldstationError, type ErrorCode } from "../../core/errors";
import type { Reply, Request } from "../request";
import type { Frame, Framing } from "./framing";
import { EXCEPTION_FLAG } from "./pdu";
import type { Query } from "./queries";

export const BROADCAST = 0;

function brief(bytes: Buffer): string {
  return bytes.length > 16 ? `${formatHex(bytes.subarray(0, 16))} …` : formatHex(bytes);
}

/** A query addressed to one unit, in the framing of its line. The reply's body is its PDU. */
export class ModbusRequest implements Request {
  readonly unitId: number;
  readonly frame: Buffer;
  readonly replyLength: number;
  readonly mirrored: boolean;
  readonly anonymous: boolean;
  readonly #framing: Framing;
  readonly #query: Query<unknown>;

  constructor(framing: Framing, unitId: number, query: Query<unknown>) {
    this.#framing = framing;
    this.#query = query;
    this.unitId = unitId;
    this.frame = framing.wrap(unitId, query.pdu);
    this.replyLength = unitId === BROADCAST ? 0 : framing.wireLength(query.replyLength);
    this.mirrored = query.kind === "write" && unitId !== BROADCAST && query.fits(query.pdu);
    this.anonymous = query.kind === "read" && !framing.numbered;
  }

  find(received: Buffer): Reply | undefined {
    if (this.unitId === BROADCAST) return undefined;
    for (const frame of this.#framing.scan(received, this.frame, false)) {
      if (this.#answers(frame)) return { start: frame.start, body: frame.pdu };
    }
    return undefined;
  }

  explain(received: Buffer): FieldstationError {
    const { unitId } = this;
    const error = (code: ErrorCode, text: string): FieldstationError => new FieldstationError(code, text, { unitId });
    const frames = this.#framing.scan(received, this.frame, true);
    const own = frames.find((frame) => frame.unitId === unitId);
    const other = frames.find(({ state }) => state === "sound");
    if (own?.state === "sound") {
      const what = this.#query.kind === "write" ? "did not confirm the write" : "gave a reply that does not fit";
      return error("BAD_REPLY", `Unit ${unitId} ${what}: ${brief(this.#query.pdu)} was answered by ${brief(own.pdu)}`);
    }
    if (own?.state === "damaged") {
      return error(
        "BAD_CHECKSUM",
        `The reply of unit ${unitId} has a wrong check value. ` +
          "Check the termination and the shield, and that no two units share the id",
      );
    }
    if (own) return error("BAD_REPLY", `The reply of unit ${unitId} was cut short: ${brief(received)}`);
    if (other) return error("BAD_REPLY", `Unit ${unitId} did not reply, but unit ${other.unitId} did`);
    return error(
      "BAD_REPLY",
      `Only noise came in place of the reply of unit ${unitId}: ${brief(received)}. ` +
        "Check the speed, the parity, the framing, and the wiring (try swapping A and B)",
    );
  }

  #answers({ state, unitId, pdu }: Frame): boolean {
    if (state !== "sound" || unitId !== this.unitId) return false;
    const code = this.#query.pdu.readUInt8(0);
    return pdu[0] === code ? this.#query.fits(pdu) : pdu[0] === (code | EXCEPTION_FLAG) && pdu.length === 2;
  }
}
