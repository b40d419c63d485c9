import { FieldstationError, hasCode } from "../core/errors";
import type { Bus, Member } from "./bus";
import { isGatewayException, standardMeaning } from "./modbus/exceptions";
import { EXCEPTION_FLAG, FUNCTION } from "./modbus/pdu";
import { readCoils, readRegisters, type Query } from "./modbus/queries";
import { BROADCAST, ModbusRequest } from "./modbus/request";
import type { Request, RequestOptions } from "./request";

export interface UnitOptions extends RequestOptions {
  /** Puts an exception code into words, for a device that has codes of its own. */
  readonly meaning?: (exception: number) => string;
}

/** Whether a request got no usable reply, as opposed to a refusal, or a line that is not there. */
export function isSilence(error: unknown): error is FieldstationError {
  return hasCode(error, "TIMEOUT", "BAD_CHECKSUM", "BAD_REPLY");
}

/** One unit on a bus, as a driver sees it. */
export class Unit {
  readonly id: number;
  readonly #member: Member;
  readonly #options: UnitOptions;

  constructor(member: Member, id: number, options: UnitOptions) {
    this.#member = member;
    this.id = id;
    this.#options = options;
  }

  get bus(): Bus {
    return this.#member.bus;
  }

  /** The same unit on other terms: `unit.with({ retries: 0 })` for a request that must not be sent twice. */
  with(options: Partial<UnitOptions>): Unit {
    return new Unit(this.#member, this.id, { ...this.#options, ...options });
  }

  /** Runs a request of any protocol. */
  transact(request: Request): Promise<Buffer> {
    return this.#member.transact(request, this.#options);
  }

  /** Runs a Modbus query. A refusal is a DEVICE_EXCEPTION, with the code in `cause.exception`. */
  async ask<T>(query: Query<T>): Promise<T> {
    if (this.id === BROADCAST) {
      throw new FieldstationError("NOT_ALLOWED", "Unit id 0 is the broadcast address, from which no reply comes");
    }
    const request = new ModbusRequest(this.bus.framing, this.id, query);
    if (request.mirrored && !this.bus.echoChecked) await this.#checkEcho(query);
    const reply = await this.transact(request);
    if (reply.readUInt8(0) & EXCEPTION_FLAG) throw this.#refusal(query, reply.readUInt8(1));
    return query.parse(reply);
  }

  /** Sends a write to every unit of the line. None confirms it. */
  async broadcast(query: Query<void>): Promise<void> {
    await this.#member.transact(new ModbusRequest(this.bus.framing, BROADCAST, query), {
      ...this.#options,
      retries: 0,
    });
  }

  /** Behind an adapter that echoes, a write to a dead unit would seem confirmed. Any read shows such an adapter. */
  async #checkEcho({ pdu }: Query<unknown>): Promise<void> {
    const address = pdu.readUInt16BE(1);
    const read = pdu[0] === FUNCTION.writeCoil ? readCoils(address, 1) : readRegisters(3, address, 1);
    try {
      await this.with({ retries: 0 }).ask<unknown>(read);
    } catch (error) {
      if (!isSilence(error) && !hasCode(error, "DEVICE_EXCEPTION")) throw error;
    }
  }

  #refusal({ pdu }: Query<unknown>, exception: number): FieldstationError {
    const details = { unitId: this.id, function: pdu.readUInt8(0), exception };
    if (this.bus.framing.numbered && isGatewayException(exception)) {
      return new FieldstationError("TIMEOUT", `Unit ${this.id} is silent: ${standardMeaning(exception)}`, details);
    }
    const meaning = (this.#options.meaning ?? standardMeaning)(exception);
    const message = `Unit ${this.id} refused function ${details.function} with exception ${exception}: ${meaning}`;
    return new FieldstationError("DEVICE_EXCEPTION", message, details);
  }
}
