import { writeRegisters } from "../../bus/modbus/queries";
import { BROADCAST } from "../../bus/modbus/request";
import type { Unit } from "../../bus/unit";
import { FieldstationError } from "../../core/errors";
import { SECOND, isoTime, readTime } from "../../core/time";
import { checkBroadcast } from "../common/broadcast";
import type { Analyzer } from "./analyzer";
import { decodeClock, driftInSeconds, encodeClock } from "./clock";
import { AREA } from "./map";

/** A small number in a payload is a count or a button's value, not a time in 1970. */
const EARLIEST = Date.UTC(1990, 0);
const TOLERANCE = 2 * SECOND;

export interface ClockResult {
  readonly clock: string;
  readonly clockDrift?: number;
  readonly confirmed: boolean;
}

/** Sets the clock to the time in the payload, or else to this computer's, and reads it back. */
export async function setClock(analyzer: Analyzer, payload: unknown, unit: Unit): Promise<ClockResult> {
  const given = payload === undefined || payload === null || payload === "" ? undefined : readTime(payload, "The time");
  if (given !== undefined && given < EARLIEST) {
    throw new FieldstationError("OUT_OF_RANGE", `The time must be in 1990 or later, but is ${isoTime(given)}`);
  }
  if (unit.id === BROADCAST) checkBroadcast(unit, "jbus-analyzer");
  else await analyzer.identify(unit);

  const began = performance.now();
  const time = Math.round((given ?? Date.now()) / SECOND) * SECOND;
  const query = writeRegisters(AREA.clock.address, encodeClock(time, analyzer.zone));
  if (unit.id === BROADCAST) {
    await unit.broadcast(query);
    return { clock: isoTime(time), confirmed: false };
  }
  await unit.ask(query);
  const shown = await analyzer.read(unit, AREA.clock);
  const { instant } = decodeClock(shown, analyzer.zone, time);
  if (instant < time - TOLERANCE || instant > time + performance.now() - began + TOLERANCE) {
    const message = `Unit ${unit.id} took the time ${isoTime(time)}, but its clock shows ${isoTime(instant)}`;
    throw new FieldstationError("COMMAND_FAILED", message, { unitId: unit.id });
  }
  const clockDrift = driftInSeconds(decodeClock(shown, analyzer.zone, Date.now()));
  return { clock: isoTime(instant), clockDrift, confirmed: true };
}
