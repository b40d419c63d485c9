/* An analyzer written from the document alone, so that the node is not checked against its own simulator. */
const assert = require("node:assert/strict");
const sinon = require("sinon");
const { startDevices } = require("../../support/devices");
const { scratchFolder } = require("../../support/flow");

const MINUTE = 60_000;
const QUARTER = 15 * MINUTE;
const LINE = { baudRate: 115200, timeout: 200, retries: 0 };
const EPOCH = Date.parse("2026-01-01T00:00:00Z");

/** Each average says which measure it is of, and when it truly ended. */
const stamp = (measure, end) => 100_000 * measure + Math.round((end - EPOCH) / QUARTER);

function slot(code, value) {
  const bytes = Buffer.from(code.padEnd(6), "latin1");
  bytes.writeFloatBE(value, 2);
  return bytes;
}

class RigAnalyzer {
  memory = Buffer.alloc(2 * (0x151 + 50 * 1152));
  /** How far its clock is ahead, in milliseconds. */
  offset = 0;
  hasHistory = true;
  /** Whether it stores a slot at each quarter hour of its clock. */
  storing = true;
  /** Gets the address and the count of each read, before it is answered. */
  onRead = () => undefined;

  constructor(clock, { measures = 1, timeZone = "UTC" }) {
    this.clock = clock;
    this.measures = measures;
    const parts = { year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit" };
    this.format = new Intl.DateTimeFormat("fr-FR", { ...parts, second: "2-digit", hourCycle: "h23", timeZone });
    this.memory.write("INERIS".padEnd(20) + "PROTO_SE".padEnd(10) + "123".padEnd(10) + "1.00".padEnd(20), "latin1");
    for (let measure = 1; measure <= measures; measure++) this.put(0xbb + 3 * (measure - 1), slot("A", measure));
    const newest = Math.floor(Date.now() / QUARTER) * QUARTER;
    for (let age = 383; age >= 0; age--) this.store(newest - age * QUARTER);
  }

  put(address, bytes) {
    this.memory.set(bytes, 2 * address);
  }

  store(end) {
    for (let measure = 1; measure <= this.measures; measure++) {
      const at = 2 * (0x151 + 1152 * (measure - 1));
      this.memory.copyWithin(at + 6, at, at + 6 * 383);
      this.memory.set(slot("A", stamp(measure, end)), at);
    }
  }

  /** Lets time pass, for the computer and the analyzer. */
  pass(minutes) {
    const end = Date.now() + minutes * MINUTE;
    for (;;) {
      const turn = (Math.floor((Date.now() + this.offset) / QUARTER) + 1) * QUARTER - this.offset;
      this.clock.setSystemTime(Math.min(turn, end));
      if (turn > end) return;
      if (this.storing) this.store(turn);
    }
  }

  answer(pdu) {
    if (pdu[0] !== 3 && pdu[0] !== 4) return Buffer.of(pdu[0] | 0x80, 1);
    const [address, count] = [pdu.readUInt16BE(1), pdu.readUInt16BE(3)];
    this.onRead(address, count);
    const end = this.hasHistory ? this.memory.length / 2 : 0x151;
    if (count > 125 || address + count > end) return Buffer.of(pdu[0] | 0x80, 2);
    this.put(0x1e, Buffer.from(this.shown ?? this.format.format(Date.now() + this.offset).replace(/\D/g, "")));
    return Buffer.concat([Buffer.of(pdu[0], 2 * count), this.memory.subarray(2 * address, 2 * (address + count))]);
  }
}

/**
 * A node and a RigAnalyzer, with the date standing still until `analyzer.pass`. `deploy` starts the node afresh with
 * the same user directory, and `poll` gives the `observations` and the `errors` of one read.
 */
async function startRig(settings = {}, { now = "2026-03-01T12:05:00Z", others = [], ...options } = {}) {
  const clock = sinon.useFakeTimers({ now: Date.parse(now), toFake: ["Date"] });
  const rig = {
    analyzer: new RigAnalyzer(clock, options),
    userDir: scratchFolder(),
    async deploy(changes = {}) {
      const nodes = [{ id: "node", type: "jbus-analyzer", ...settings, ...changes }, ...others];
      Object.assign(rig, await startDevices(nodes, LINE, { userDir: rig.userDir }));
      rig.line.model(settings.unitId ?? 1).answer = (pdu) => rig.analyzer.answer(pdu);
    },
    async poll(msg = {}) {
      const { sent, caught } = await rig.node.send(msg);
      return { sent, observations: sent.flatMap((one) => one.observations), errors: caught.map(({ error }) => error) };
    },
  };
  await rig.deploy();
  return rig;
}

/** Asserts that the observations are `count` good quarter hours in a row, each with the value of its own time. */
function assertRun(observations, firstEnd, count, measure = 1) {
  const expected = Array.from({ length: count }, (_, index) => {
    const end = Date.parse(firstEnd) + index * QUARTER;
    return [new Date(end - QUARTER).toISOString(), new Date(end).toISOString(), stamp(measure, end), "good"];
  });
  assert.deepEqual(
    observations.map(({ start, time, value, quality }) => [start, time, value, quality]),
    expected,
  );
}

const codes = (errors) => errors.map(({ code }) => code);

module.exports = { LINE, MINUTE, assertRun, codes, slot, stamp, startRig };
