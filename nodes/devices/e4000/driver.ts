import { EXCEPTION, isException } from "../../bus/modbus/exceptions";
import { readRegisters, writeRegisters } from "../../bus/modbus/queries";
import { BROADCAST } from "../../bus/modbus/request";
import type { Detector, Driver, Session } from "../../bus/polling/driver";
import { FieldstationError } from "../../core/errors";
import { lazy } from "../../core/lazy";
import { readNumber, scale, tidy } from "../../core/values";
import { readArguments } from "../common/arguments";
import { checkBroadcast } from "../common/broadcast";
import { ADDRESS, DEAD_BAND, E4000_GAS, GASES, REGISTER_COUNT, decodeRegisters } from "./map";

const readAll = lazy(() => readRegisters(4, 0, REGISTER_COUNT));

const TOO_CLOSE = "Cooling must be at least 5 °C above heating";

export const detectE4000: Detector = async (unit) => {
  const data = await unit.ask(readAll());
  const plausible = data.readUInt16BE(2 * ADDRESS.status) < 8 && data.readUInt16BE(2 * ADDRESS.gas) === E4000_GAS;
  return plausible ? "E4000" : undefined;
};

/** Reads all registers, and fails if they are another probe's. */
async function readProbe({ unit, warn }: Session): Promise<Buffer> {
  const data = await unit.ask(readAll());
  const gas = data.readUInt16BE(2 * ADDRESS.gas);
  if (gas === E4000_GAS) return data;
  const model = GASES[gas] === undefined ? `a device with gas code ${gas}` : `a ${GASES[gas]} probe`;
  const error = new FieldstationError("WRONG_MODEL", `Unit ${unit.id} identifies as ${model}, not as an E4000`, {
    unitId: unit.id,
    model,
  });
  // The document also calls this register unused, so 0 may be an E4000 that leaves it empty.
  if (gas !== 0) throw error;
  warn(error.within("co2 and voc are suspect"));
  return data;
}

function readTenths(given: unknown, name: string): number {
  const degrees = readNumber(given, name, { min: 0, max: 100 });
  const tenths = tidy(10 * degrees);
  if (Number.isInteger(tenths)) return tenths;
  throw new FieldstationError("INVALID_INPUT", `${name} goes in steps of 0.1 °C, but is ${degrees}`);
}

export function e4000Driver(): Driver {
  const identity: Record<string, unknown> = { model: "E4000" };
  let known = false;

  async function setSetpoints(payload: unknown, session: Session): Promise<unknown> {
    const { unit } = session;
    const given = readArguments("setSetpoints", payload, ["heating", "cooling"]);
    const [low, high] = [readTenths(given.heating, "heating"), readTenths(given.cooling, "cooling")];
    const result = { heating: scale(low, -1), cooling: scale(high, -1), confirmed: unit.id !== BROADCAST };
    if (high - low < DEAD_BAND) {
      const message = `${TOO_CLOSE}, but they are ${result.cooling} and ${result.heating} °C`;
      throw new FieldstationError("OUT_OF_RANGE", message);
    }
    const query = writeRegisters(ADDRESS.setpoints, Buffer.of(low >> 8, low, high >> 8, high));
    if (!result.confirmed) checkBroadcast(unit, "e4000");
    else if (!known) await readProbe(session);
    try {
      await (result.confirmed ? unit.ask(query) : unit.broadcast(query));
    } catch (error) {
      throw isException(error, EXCEPTION.illegalValue) ? error.within(`${TOO_CLOSE}, and both in range`) : error;
    }
    return result;
  }

  return {
    identity,
    commands: { setSetpoints },
    forget: () => (known = false),
    async read(session) {
      const readings = decodeRegisters(await readProbe(session));
      known = true;
      identity.firmware = readings.find(({ name }) => name === "firmware")?.value;
      session.publish(readings);
    },
  };
}
