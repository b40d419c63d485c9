import { wander } from "../../bus/simulator/model";
import { DossenaModel, longReply, type State } from "../common/dossena/model";
import { CONTROL, DER3 } from "./map";

/** A relay on a circuit that leaks about 40 mA. It trips when that passes its threshold, or when it is tested. */
export class Der3Model extends DossenaModel {
  #tripped = false;
  #maxTripCurrent = 0;

  constructor(unitId: number) {
    super(DER3, {
      tripThreshold: 300,
      tripDelay: 100,
      alarmRelayMode: 1,
      tripRelayLogic: 0,
      resetMode: 1,
      alarmThreshold: 70,
      hysteresis: 10,
      ctRatio: 500,
      nodeNumber: unitId,
    });
  }

  override answer(pdu: Buffer): Buffer {
    const code = pdu.readUInt8(0);
    if (code !== CONTROL.reset && code !== CONTROL.test) return super.answer(pdu);
    this.#tripped = code === CONTROL.test;
    return longReply(pdu, code);
  }

  protected measure(): State {
    const threshold = Number(this.state.tripThreshold);
    const leakage = 40 + 15 * wander(240, this.unitId);
    if (!this.#tripped && leakage >= threshold) {
      this.#tripped = true;
      this.#maxTripCurrent = Math.max(this.#maxTripCurrent, leakage);
    }
    const residualCurrent = this.#tripped ? 0 : leakage;
    return {
      residualCurrent,
      maxTripCurrent: this.#maxTripCurrent,
      tripped: this.#tripped,
      alarmRelay: residualCurrent > (threshold * Number(this.state.alarmThreshold)) / 100,
    };
  }
}
