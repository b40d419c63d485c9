import { EXCEPTION } from "../../../bus/modbus/exceptions";
import { FUNCTION } from "../../../bus/modbus/pdu";
import { answerRead, answerWrite, countedReply, refuse, type Model } from "../../../bus/simulator/model";
import { scale } from "../../../core/values";
import { STANDARD_WRITE_BASE, emptyImage, type RegisterMap } from "./map";

const READ_LIMIT = 64;

/** Values by name, in the units of the map. A label is given by its number. */
export type State = Record<string, number | boolean>;

export function longReply(pdu: Buffer, value: number): Buffer {
  const data = Buffer.alloc(4);
  data.writeUInt32BE(value);
  return countedReply(pdu, data);
}

/** What the two simulated instruments share. Only the addresses of the map's table can be read. */
export abstract class DossenaModel implements Model {
  /** What has been written, and what a test wants to see in place of a moving value. */
  readonly state: State;
  readonly #map: RegisterMap;

  constructor(map: RegisterMap, state: State) {
    this.#map = map;
    this.state = state;
  }

  get unitId(): number {
    return Number(this.state.nodeNumber);
  }

  protected abstract measure(): State;

  answer(pdu: Buffer): Buffer {
    switch (pdu[0]) {
      case FUNCTION.readHoldingRegisters:
        return answerRead(pdu, READ_LIMIT, (address, count) => this.#registers(address, count));
      case FUNCTION.writeRegister:
        return this.#writeSingle(pdu);
      case FUNCTION.writeRegisters:
        return answerWrite(pdu, (address, data) =>
          data.length === 4 ? this.store(address - this.#map.writeOffset, data.readInt32BE()) : EXCEPTION.illegalValue,
        );
      case FUNCTION.reportId:
        return longReply(pdu, this.#map.identifier);
      default:
        return refuse(pdu, EXCEPTION.illegalFunction);
    }
  }

  /** Gives an exception code, or nothing when the value is taken. */
  protected store(address: number, value: number): number | undefined {
    const { name = "", setting, labels } = this.#map.quantities.find((row) => row.address === address) ?? {};
    if (!setting) return EXCEPTION.illegalAddress;
    const { min = -Infinity, max = labels ? labels.length - 1 : 1_000_000 } = setting;
    if (value < min || value > max) return EXCEPTION.illegalValue;
    this.state[name] = value;
    return undefined;
  }

  #writeSingle(pdu: Buffer): Buffer {
    const address = pdu.length >= 5 ? pdu.readUInt16BE(1) : 0;
    const standard = address >= STANDARD_WRITE_BASE;
    if (pdu.length !== (standard ? 5 : 7)) return refuse(pdu, EXCEPTION.illegalValue);
    const exception = standard
      ? this.store(address - STANDARD_WRITE_BASE, pdu.readUInt16BE(3))
      : this.store(address, pdu.readInt32BE(3));
    return exception === undefined ? pdu : refuse(pdu, exception);
  }

  #registers(address: number, count: number): Buffer | undefined {
    const { quantities, alarms } = this.#map;
    const listed = new Set([alarms, ...quantities].flatMap((row) => [row.address, row.address + 1]));
    for (let at = address; at < address + count; at++) if (!listed.has(at)) return undefined;
    const values = { ...this.measure(), ...this.state };
    const image = emptyImage(this.#map);
    for (const { address: at, name, exponent = 0 } of quantities) {
      image.writeInt32BE(Math.round(scale(Number(values[name]), -exponent)), 2 * at);
    }
    const word = Object.entries(alarms.bits).reduce((sum, [name, bit]) => sum | (values[name] ? 1 << bit : 0), 0);
    image.writeInt32BE(word === 0 ? 0 : word | 0x8000, 2 * alarms.address);
    return image.subarray(2 * address, 2 * (address + count));
  }
}
