import { FUNCTION } from "../../bus/modbus/pdu";
import { countedReply, refuse, wander, type Model } from "../../bus/simulator/model";
import { MINUTE, SECOND } from "../../core/time";
import { TimeZone } from "../../core/time-zone";
import { DEFAULT_MEASURES, courseOf } from "./air";
import { decodeClock, encodeClock, wallTimes } from "./clock";
import { AREA, DEPTH, HISTORY_ADDRESS, MEASURES, QUARTER_HOUR, READ_LIMIT, REFUSAL, SLOT_WORDS } from "./map";
import { bytesOf, decodeBits, encodeBits, encodeFloats, liveSpan, type Span } from "./map";
import type { JbusSettings } from "./settings";

const END = HISTORY_ADDRESS + MEASURES * DEPTH * SLOT_WORDS;

/** This maker's commands. The span check takes the concentration of its gas. */
const COMMAND = { zeroCheck: 1, spanCheck: 2, clearAlarms: 3 } as const;

function slot(code: string, value: number): Buffer {
  return Buffer.concat([Buffer.from(code.padEnd(2), "latin1"), encodeFloats([Number(value.toPrecision(3))])]);
}

function isWithin({ address, words }: Span, area: Span): boolean {
  return address >= area.address && address + words <= area.address + area.words;
}

/** A NOx and ozone analyzer in a town, or one with the measures that the node's table names. */
export class AnalyzerModel implements Model {
  readonly unitId: number;
  serialNumber: string;
  /** How far its clock is ahead, in milliseconds. */
  clockOffset = 0;
  hasHistory = true;
  /** How long after a quarter hour its history moves, in milliseconds. */
  storeDelay = 0;
  /** How long a zero or span check takes, in milliseconds. */
  checkTime = 5 * SECOND;
  readonly alarms = new Set<number>();
  readonly faults = new Set<number>();
  readonly #zone: TimeZone;
  readonly #courses: ReadonlyMap<number, (time: number) => number>;
  readonly #commandParameters = Buffer.alloc(2 * AREA.commandParameters.words);
  #check: { readonly number: number; readonly gas: number; readonly until: number } | undefined;

  constructor(unitId: number, { measures, timezone }: Pick<JbusSettings, "measures" | "timezone">) {
    this.unitId = unitId;
    this.serialNumber = String(1000 + unitId);
    this.#zone = new TimeZone(timezone);
    this.#courses = new Map([...DEFAULT_MEASURES, ...measures].map((measure) => [measure.number, courseOf(measure)]));
  }

  answer(pdu: Buffer): Buffer {
    const [address, argument] = pdu.length >= 5 ? [pdu.readUInt16BE(1), pdu.readUInt16BE(3)] : [END, 0];
    switch (pdu[0]) {
      case FUNCTION.readHoldingRegisters:
      case FUNCTION.readInputRegisters: {
        const end = this.hasHistory ? END : HISTORY_ADDRESS;
        const sound = argument >= 1 && argument <= READ_LIMIT && address + argument <= end;
        return sound ? countedReply(pdu, this.#read(address, argument)) : refuse(pdu, REFUSAL["wrong address"]);
      }
      case FUNCTION.writeRegister:
      case FUNCTION.writeRegisters: {
        const single = pdu[0] === FUNCTION.writeRegister;
        const data = pdu.subarray(single ? 3 : 6);
        const refusal =
          data.length === 2 * (single ? 1 : argument) ? this.#write(address, data) : REFUSAL["write fault"];
        return refusal === undefined ? pdu.subarray(0, 5) : refuse(pdu, refusal);
      }
      default:
        return refuse(pdu, REFUSAL["unknown function"]);
    }
  }

  /** The slot of the quarter hour that truly ended at `end`. */
  average(measure: number, end: number): Buffer {
    const course = this.#courses.get(measure);
    if (!course) return Buffer.alloc(2 * SLOT_WORDS);
    const samples = Array.from({ length: 15 }, (_, minute) => course(end - (minute + 0.5) * MINUTE));
    return slot("A", samples.reduce((sum, sample) => sum + sample) / samples.length);
  }

  #read(address: number, count: number): Buffer {
    const memory = address < HISTORY_ADDRESS ? this.#memory() : undefined;
    // Setting the clock changes when the slots move, but not what they hold.
    const turned = Math.floor((Date.now() + this.clockOffset - this.storeDelay) / QUARTER_HOUR);
    const newest = turned - Math.round(this.clockOffset / QUARTER_HOUR);
    const words = Array.from({ length: count }, (_, index) => {
      const at = address + index;
      if (memory && at < HISTORY_ADDRESS) return bytesOf(memory, { address: at, words: 1 });
      const place = Math.floor((at - HISTORY_ADDRESS) / SLOT_WORDS);
      const bytes = this.average(Math.floor(place / DEPTH) + 1, (newest - (place % DEPTH)) * QUARTER_HOUR);
      return bytesOf(bytes, { address: (at - HISTORY_ADDRESS) % SLOT_WORDS, words: 1 });
    });
    return Buffer.concat(words);
  }

  get #running(): { readonly number: number; readonly gas: number } | undefined {
    return this.#check && performance.now() < this.#check.until ? this.#check : undefined;
  }

  #memory(): Buffer {
    const now = Date.now();
    const check = this.#running;
    const memory = Buffer.alloc(2 * HISTORY_ADDRESS);
    const put = (span: Span, bytes: Buffer): void => bytesOf(memory, span).set(bytes);
    const identity = "FIELDSTATION".padEnd(20) + "NOX-O3 SIM" + this.serialNumber.padEnd(10) + "1.00".padEnd(20);
    // The flow of the sample, the temperature and the pressure of the cell, and the voltage of the detector.
    const parameters = [0.66, 50, 200, 650].map((usual, seed) => usual * (1 + 0.01 * wander(600, seed, now)));
    put(AREA.identity, Buffer.from(identity, "latin1"));
    put(AREA.clock, encodeClock(now + this.clockOffset, this.#zone));
    put(AREA.parameters, encodeFloats(parameters.map((value) => Number(value.toPrecision(3)))));
    put(AREA.commandParameters, this.#commandParameters);
    put(AREA.alarms, encodeBits(this.alarms, AREA.alarms));
    put(AREA.states, encodeBits(check ? [check.number] : [], AREA.states));
    put(AREA.faults, encodeBits(this.faults, AREA.faults));
    const code = check ? (check.number === COMMAND.zeroCheck ? "Z" : "C") : this.faults.size > 0 ? "D" : "A";
    for (const [number, course] of this.#courses) put(liveSpan(number), slot(code, check?.gas ?? course(now)));
    return memory;
  }

  /** Gives a mask of refusals, or nothing when it has taken the data. */
  #write(address: number, data: Buffer): number | undefined {
    const span = { address, words: data.length / 2 };
    if (address + span.words > END) return REFUSAL["wrong address"];
    const memory = this.#memory();
    if (address + span.words <= HISTORY_ADDRESS) bytesOf(memory, span).set(data);
    if (isWithin(span, AREA.commands)) return this.#command(decodeBits(bytesOf(memory, AREA.commands)));
    if (isWithin(span, AREA.commandParameters)) {
      this.#commandParameters.set(bytesOf(memory, AREA.commandParameters));
      return undefined;
    }
    const clock = bytesOf(memory, AREA.clock);
    const exists = wallTimes(clock).some((wall) => this.#zone.instants(wall).length > 0);
    if (!isWithin(span, AREA.clock) || !exists) return REFUSAL["write fault"];
    this.clockOffset = decodeClock(clock, this.#zone, Date.now()).instant - Date.now();
    return undefined;
  }

  #command([number, another]: number[]): number | undefined {
    if (number === undefined) return undefined;
    if (another !== undefined || number > COMMAND.clearAlarms) return REFUSAL["command not valid"];
    if (number === COMMAND.clearAlarms) {
      this.alarms.clear();
      return undefined;
    }
    if (this.#running) return REFUSAL["command forbidden"];
    const gas = number === COMMAND.spanCheck ? this.#commandParameters.readFloatBE() : 0;
    if (number === COMMAND.spanCheck && gas === 0) return REFUSAL["command argument missing"];
    if (!(gas >= 0 && gas <= 1000)) return REFUSAL["command argument out of range"];
    this.#commandParameters.fill(0);
    this.#check = { number, gas, until: performance.now() + this.checkTime };
    return undefined;
  }
}
