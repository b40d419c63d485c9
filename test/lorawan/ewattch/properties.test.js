const assert = require("node:assert/strict");
const fc = require("fast-check");
const { fuzz } = require("../../support/fuzz");
const { cases } = require("./fixtures/specification.json");
const { bytes, decode, encode, frame, readingsOf } = require("./support");

const range = (min, max) => fc.integer({ min, max });
const record = (model, optional = []) =>
  fc.record(model, {
    requiredKeys: Object.keys(model).filter((key) => !optional.includes(key)),
    noNullPrototype: true,
  });
const command = (name, model, optional) => record({ command: fc.constant(name), ...model }, optional);

const place = { socket: range(0, 7), channel: range(0, 31) };
const state = fc.constantFrom("off", "on", "auto", "auto-off", "auto-on");
const schedule = range(0, 15);
const value = range(0, 255);
const slot = record({
  days: fc.constantFrom("mon", "tue", "wed", "thu", "fri", "sat", "sun"),
  start: range(0, 1439).map((minute) => new Date(minute * 60_000).toISOString().slice(11, 16)),
  duration: range(1, 10080),
  value,
});
const slots = fc.array(slot, { minLength: 1, maxLength: 8 });
const write = {
  ...place,
  application: range(0, 127),
  unitId: range(0, 247),
  address: range(0, 65515),
  values: fc.array(range(0, 65535), { minLength: 1, maxLength: 20 }),
};

const KINDS = [
  [3, command("relay", { ...place, state }), command("modbusWrite", write, ["unitId"])],
  [4, command("rejoin", { delay: range(0, 65535) })],
  [
    2,
    command("scheduleInit", { schedule, value }),
    command("scheduleDefault", { schedule, value }),
    command("scheduleSlots", { schedule, slots }),
    command("scheduleRepeat", { schedule, slots, repetitions: range(1, 32), interval: range(1, 10080) }),
    command("relayConfig", { ...place, state, schedule }, ["schedule"]),
  ],
];

const SAMPLES = [
  ...cases.map(({ hex }) => bytes(hex)),
  frame("78 14 0A 00 3809 D007 9CFF 12 19 2EFB 28 21 0D0D 74 07 A9 21 21"),
  frame("78 00 3C 58 05 11 1A 0A00 05 11 1A 0900"),
  frame("5D01 08 1B 50 11 0A00 02 0500", 0x08),
];

const isOurs = (error) => error.name === "FieldstationError" && error.code !== "INTERNAL";

/** What `work` gives, or undefined for one of the pack's errors. */
function attempt(work) {
  try {
    return work();
  } catch (error) {
    if (isOurs(error)) return undefined;
    throw error;
  }
}

function checkReadings(decoded) {
  for (const { name, value, unit } of readingsOf(decoded)) {
    assert.match(name, /^[a-z][A-Za-z0-9]*$/);
    assert.equal(typeof unit, "string");
    assert.ok(value === null || typeof value === "string" || Number.isFinite(value), name);
  }
}

const withSize = (input) => Buffer.from([input[0], input.length - 2, ...input.subarray(2)]);

describe("ewattch properties", () => {
  it("reads back what it writes, on the port of its kind", () => {
    for (const [fPort, ...commands] of KINDS) {
      const lists = fc.array(fc.oneof(...commands), { minLength: 1, maxLength: 4 });
      fc.assert(
        fc.property(lists, (list) => {
          const downlink = encode(list);
          assert.equal(downlink.fPort, fPort);
          assert.deepEqual(decode(downlink.bytes).commands, list);
        }),
      );
    }
  });

  it("gives readings or one of our errors for any bytes, with or without a sound header", () => {
    const type = fc.constantFrom(0x00, 0x01, 0x08, 0x10, 0x18, 0x1a);
    const sound = fc.tuple(type, fc.uint8Array({ maxLength: 60 })).map(([code, body]) => [code, body.length, ...body]);
    fc.assert(
      fc.property(fc.oneof(fc.uint8Array(), sound), (input) => checkReadings(attempt(() => decode(input)) ?? {})),
      { numRuns: 3000 },
    );
  });

  it("survives mutations of sound frames, also when their size byte is made to fit", async () => {
    await fuzz(SAMPLES, (input) => checkReadings(decode(input)));
    await fuzz(SAMPLES, (input) => checkReadings(decode(withSize(input))), 5000);
  });

  it("gives a downlink that reads back whole, or one of our errors, for any arguments", () => {
    const valid = fc.oneof(...KINDS.flatMap(([, ...commands]) => commands));
    fc.assert(
      fc.property(valid, fc.nat(), fc.anything(), (given, position, junk) => {
        const keys = Object.keys(given);
        const downlink = attempt(() => encode({ ...given, [keys[position % keys.length]]: junk }));
        if (downlink) assert.equal(decode(downlink.bytes).partial, undefined);
      }),
      { numRuns: 1000 },
    );
  });

  it("refuses every cut-off frame", () => {
    for (const sample of SAMPLES) {
      for (let length = 0; length < sample.length; length++) {
        assert.throws(() => decode(sample.subarray(0, length)), { code: "TRUNCATED" });
      }
    }
  });

  it("gives no wrong value for a cut-off frame whose size byte was made to fit", () => {
    const periodic = SAMPLES.filter((sample) => sample[0] === 0).map((sample) => sample.subarray(2));
    const joined = fc.array(fc.constantFrom(...periodic), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(joined, (bodies) => {
        const whole = frame(Buffer.concat(bodies).toString("hex"));
        const expected = readingsOf(decode(whole));
        for (let length = 2; length < whole.length; length++) {
          const read = readingsOf(attempt(() => decode(withSize(whole.subarray(0, length)))) ?? {});
          assert.deepEqual(read, expected.slice(0, read.length));
        }
      }),
      { numRuns: 50 },
    );
  });
});
