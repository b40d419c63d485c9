import { EXCEPTION } from "../../bus/modbus/exceptions";
import { FUNCTION } from "../../bus/modbus/pdu";
import { answerRead, answerWrite, countedReply, refuse, type Model } from "../../bus/simulator/model";
import { ADDRESS, ALL_ACTIVE, CLEARED_COILS, CLOCK_WORDS, COILS, FIRST_ERROR_COIL, FLOATS_PER_READ } from "./map";
import { MEASURES, SWITCHABLE, decodeConfiguration, encodeFloat, type Configuration } from "./map";
import { Station } from "./station";

/** An E-Log as a Modbus slave. */
export class ModbusModel extends Station implements Model {
  /** By address. The actuators start off. */
  readonly coils = Array.from(
    { length: COILS },
    (_, address) => address < FIRST_ERROR_COIL - 1 && this.settings.actuatorLogic === "failSafe",
  );
  configuration: Configuration = {
    integerErrorValue: this.settings.integerErrorValue,
    floatErrorValue: this.settings.floatErrorValue,
    activeMeasures: ALL_ACTIVE,
  };

  answer(pdu: Buffer): Buffer | undefined {
    switch (pdu[0]) {
      case FUNCTION.readCoils:
        return this.#readCoils(pdu);
      case FUNCTION.readHoldingRegisters:
      case FUNCTION.readInputRegisters:
        return answerRead(pdu, 2 * FLOATS_PER_READ, (address, count) => this.#registers(address, count));
      case FUNCTION.writeCoil:
        return this.#writeCoil(pdu);
      case FUNCTION.writeCoils:
        return this.#clearErrors(pdu);
      case FUNCTION.writeRegisters:
        return answerWrite(pdu, (address, data) => this.#store(address, data));
      case FUNCTION.readIdentification:
        return this.#identification(pdu);
      // 3.1.2: any other function is ignored.
      default:
        return undefined;
    }
  }

  #readCoils(pdu: Buffer): Buffer {
    const [address, count] = [pdu.readUInt16BE(1), pdu.readUInt16BE(3)];
    if (address + count > COILS) return refuse(pdu, EXCEPTION.illegalAddress);
    const data = Buffer.alloc(Math.ceil(count / 8));
    for (const [bit, set] of this.coils.slice(address, address + count).entries()) {
      if (set) data.writeUInt8(data.readUInt8(bit >> 3) | (1 << (bit & 7)), bit >> 3);
    }
    return countedReply(pdu, data);
  }

  #writeCoil(pdu: Buffer): Buffer {
    const address = pdu.readUInt16BE(1);
    if (address >= FIRST_ERROR_COIL) return refuse(pdu, EXCEPTION.illegalAddress);
    this.coils[address] = pdu[3] === 0xff;
    return pdu;
  }

  #clearErrors(pdu: Buffer): Buffer {
    if (pdu.readUInt16BE(1) !== 0 || pdu.readUInt16BE(3) !== CLEARED_COILS) {
      return refuse(pdu, EXCEPTION.illegalAddress);
    }
    this.coils.fill(false, FIRST_ERROR_COIL);
    return pdu.subarray(0, 5);
  }

  #store(address: number, data: Buffer): number | undefined {
    if (address === ADDRESS.clock && data.length === 2 * CLOCK_WORDS) {
      return this.setDial([...data]) ? undefined : EXCEPTION.illegalValue;
    }
    if (address !== ADDRESS.configuration || data.length !== 10) return EXCEPTION.illegalAddress;
    this.configuration = decodeConfiguration(data);
    return undefined;
  }

  #registers(address: number, count: number): Buffer {
    const from = (start: number, area: Buffer): Buffer => area.subarray(2 * (address - start)).subarray(0, 2 * count);
    const each = (encode: (number: number) => Buffer): Buffer =>
      Buffer.concat(Array.from({ length: MEASURES }, (_, index) => encode(index + 1)));
    if (address >= ADDRESS.clock) return from(ADDRESS.clock, Buffer.from(this.dial()));
    const start = address >= ADDRESS.integers ? ADDRESS.integers : ADDRESS.floats;
    return from(
      start,
      each((number) => (start === ADDRESS.integers ? this.#integer(number) : this.#float(number))),
    );
  }

  #active(number: number): number | null {
    return number > SWITCHABLE || this.configuration.activeMeasures.includes(number) ? this.value(number) : null;
  }

  #float(number: number): Buffer {
    return encodeFloat(this.#active(number) ?? this.configuration.floatErrorValue, this.settings.wordOrder);
  }

  #integer(number: number): Buffer {
    const decimals = this.measure(number).decimals ?? this.settings.decimals;
    const raw = Math.round((this.#active(number) ?? NaN) * 10 ** decimals);
    const bytes = Buffer.alloc(2);
    bytes.writeInt16BE(Math.abs(raw) < 2 ** 15 ? raw : this.configuration.integerErrorValue);
    return bytes;
  }

  #identification(pdu: Buffer): Buffer {
    const product = `ELog-305; Serial${this.serialNumber}/${this.serialNumber}`;
    const objects = ["LSI-Lastem - Milan (Italy)", product, "02.08.01"];
    return Buffer.concat([
      pdu.subarray(0, 3),
      Buffer.of(1, 0, 0, objects.length),
      ...objects.flatMap((text, id) => [Buffer.of(id, text.length), Buffer.from(text, "latin1")]),
    ]);
  }
}
