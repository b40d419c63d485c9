const assert = require("node:assert/strict");
const { bytes, decode, encode, frame } = require("./support");

const slots = (...list) => ({ command: "scheduleSlots", schedule: 0, slots: list });
const MORNING = { days: "mon", start: "08:00", end: "09:00" };
const WRITE = { command: "modbusWrite", application: 0x23, address: 10, values: [1] };
const REPEAT = { ...slots(MORNING), command: "scheduleRepeat", repetitions: 7, interval: 1440 };

describe("ewattch.encode", () => {
  for (const [what, command, hex, fPort] of [
    ["a relay with no place", { command: "relay", state: false }, "08 02 30 00", 3],
    ["the last relay", { command: "relay", state: "AUTO-ON", socket: 7, channel: "31" }, "08 03 31FF 04", 3],
    ["a state by its code", { command: "relay", state: 2 }, "08 02 30 02", 3],
    ["a write to the device's table", { ...WRITE, values: [0x1234, -2] }, "08 0B 5C 09 23 10 0A00 04 3412 FEFF", 3],
    [
      "a write to a slave",
      { ...WRITE, application: "pm710", unitId: 17, values: 5, channel: 1 },
      "08 0B 5D01 08 1B 50 11 0A00 02 0500",
      3,
    ],
    ["two commands", [{ command: "relay", state: true }, WRITE], "08 0B 3001 5C 07 23 10 0A00 02 0100", 3],
    ["a rejoin at once", { command: "rejoin" }, "1A 03 10 0000", 4],
    ["a relay with no schedule", { command: "relayConfig", state: "on" }, "18 03 30 01 00", 2],
    ["a relay on schedule 0", { command: "relayConfig", state: "auto", schedule: 0 }, "18 03 30 12 00", 2],
    ["a night", slots({ days: "Sunday", start: "22:00", end: "6:00", value: 9 }), "18 08 20 01 00 09 E826 E001", 2],
    ["a whole day", slots({ days: "tue", start: "00:00", end: "24:00" }), "18 08 20 01 00 01 A005 A005", 2],
  ]) {
    it(`writes ${what}`, () => assert.deepEqual(encode(command), { bytes: bytes(hex), fPort }));
  }

  it("gives a slot to each day, however the days are written", () => {
    for (const [days, expected] of [
      ["mon-wed", "mon tue wed"],
      ["Sat - Mon", "sat sun mon"],
      [["tuesday", "thurs, tue"], "tue thu"],
      ["daily", "mon tue wed thu fri sat sun"],
    ]) {
      const [read] = decode(encode(slots({ ...MORNING, days })).bytes).commands;
      assert.equal(read.slots.map((slot) => slot.days).join(" "), expected);
    }
  });

  it("spreads more than eight slots over several objects", () => {
    const week = [MORNING, { start: "14:00", duration: 30 }].map((slot) => ({ ...slot, days: "mon-fri" }));
    const { commands, values } = decode(encode(slots(...week)).bytes);
    assert.deepEqual(
      commands.map((command) => command.slots.length),
      [8, 2],
    );
    assert.match(values.schedule0Slots, /^mon 08:00 for 60 min = 1, .*, fri 14:00 for 30 min = 1$/);
  });

  it("fills a downlink to its last byte", () => {
    assert.equal(encode({ ...WRITE, unitId: 1, values: Array(116).fill(0) }).bytes.length, 242);
  });

  for (const [command, code, message] of [
    ["on", "INVALID_INPUT", /Expected a command/],
    [[], "INVALID_INPUT", /at least one/],
    [{ command: "constructor" }, "UNKNOWN_COMMAND", /one of relay, /],
    [{ command: "relay" }, "INVALID_INPUT", /state must be off, on/],
    [{ command: "relay", state: "" }, "INVALID_INPUT", /state/],
    [{ command: "relay", state: 5 }, "OUT_OF_RANGE", /state/],
    [{ command: "relay", state: 1, chanel: 2 }, "INVALID_INPUT", /has no "chanel"/],
    [{ command: "relay", state: 1, channel: null }, "INVALID_INPUT", /channel is null/],
    [{ command: "relay", state: 1, socket: 8 }, "OUT_OF_RANGE", /socket .* 0 to 7/],
    [{ command: "relay", state: 1, channel: 32 }, "OUT_OF_RANGE", /channel .* 0 to 31/],
    [{ command: "rejoin", delay: 65536 }, "OUT_OF_RANGE", /delay/],
    [{ command: "rejoin", delay: 1.5 }, "INVALID_INPUT", /whole number/],
    [{ command: "scheduleInit", schedule: 16, value: 0 }, "OUT_OF_RANGE", /schedule/],
    [{ command: "scheduleDefault", schedule: 0, value: 256 }, "OUT_OF_RANGE", /value/],
    [{ ...WRITE, application: undefined }, "INVALID_INPUT", /application/],
    [{ ...WRITE, unitId: 248 }, "OUT_OF_RANGE", /unitId/],
    [{ ...WRITE, values: [] }, "INVALID_INPUT", /at least one/],
    [{ ...WRITE, values: [1, 65536] }, "OUT_OF_RANGE", /values\[1\]/],
    [{ ...WRITE, values: Array(2) }, "INVALID_INPUT", /values\[0\]/],
    [{ ...WRITE, address: 65535, values: [1, 2] }, "OUT_OF_RANGE", /past 65535/],
    [{ ...WRITE, values: Array(117).fill(0) }, "LIMIT_EXCEEDED", /242 bytes/],
    [{ ...REPEAT, repetitions: 33 }, "OUT_OF_RANGE", /repetitions/],
    [{ ...REPEAT, interval: 23200 }, "OUT_OF_RANGE", /interval/],
    [slots(), "INVALID_INPUT", /slots must be a list/],
    [slots(MORNING, { ...MORNING, days: "t" }), "INVALID_INPUT", /^Slot 2: days/],
    [slots({ ...MORNING, days: 1 }), "INVALID_INPUT", /days/],
    [slots({ ...MORNING, start: "24:00" }), "INVALID_INPUT", /start .* 23:59/],
    [slots({ ...MORNING, duration: 5 }), "INVALID_INPUT", /either end or duration/],
    [slots({ days: "mon", start: "08:00", duration: 10081 }), "OUT_OF_RANGE", /duration/],
    [slots(...Array(7).fill({ ...MORNING, days: "daily" })), "LIMIT_EXCEEDED", /242 bytes/],
    [[WRITE, { command: "rejoin" }], "INVALID_INPUT", /both output and network/],
    [[WRITE, { command: "relay" }], "INVALID_INPUT", /^Item 1: state/],
  ]) {
    it(`refuses ${JSON.stringify(command).slice(0, 90)}`, () =>
      assert.throws(() => encode(command), { code, message }));
  }
});

describe("ewattch.decode, on a downlink", () => {
  it("names a command apart from the state that a device reports", () => {
    assert.deepEqual(decode("0803312001").values, { relayCommandS1C0: "on" });
  });

  it("refuses the document's misprinted interval, and reads its repeat byte by the table", () => {
    assert.throws(() => decode("180F201261A05A01E0013C0004D0023C00"), { code: "MALFORMED", message: /23200/ });
    assert.equal(decode("180F201261A00501E0013C0004D0023C00").commands[0].repetitions, 13);
  });

  it("stops at what the document gives no layout for", () => {
    for (const rest of ["10 3C00", "60 00", "20 04 00", "30 21 00", "30 05 00"]) {
      const { commands, partial } = decode(frame(`20 10 01 ${rest}`, 0x18));
      assert.deepEqual([commands, partial], [[{ command: "scheduleInit", schedule: 1, value: 1 }], true]);
    }
  });
});
