const assert = require("node:assert/strict");
const { timingOf } = require("../../dist/nodes/bus/line");
const { readRegisters, writeRegisters } = require("../../dist/nodes/bus/modbus/queries");
const { startTicker } = require("../../dist/nodes/bus/polling/ticker");
const { faults } = require("../../dist/nodes/bus/simulator/faults");
const { Unit } = require("../../dist/nodes/bus/unit");
const { busSettings, fakeClock, memoryBus, plainModel, settle } = require("../support/line");

const read = (address = 0, count = 2) => readRegisters(3, address, count);

describe("the bus", () => {
  let clock;
  beforeEach(() => (clock = fakeClock()));

  it("counts start, parity and stop bits in a character, and keeps 1.75 ms of silence above 19200 baud", () => {
    const timing = (changes) => timingOf(busSettings({ transport: "serial", ...changes }));
    assert.equal(timing({ baudRate: 1000, parity: "even", stopBits: 2 }).silence, 3.5 * 12);
    assert.equal(timing({ baudRate: 1000, dataBits: 7, parity: "odd", framing: "ascii" }).character, 10);
    assert.equal(timing({ baudRate: 38400 }).silence, 1.75);
  });

  it("runs one transaction at a time, with 3.5 characters of silence before each", async () => {
    const { bus, unit, frames } = memoryBus({ baudRate: 1000, models: [1, 2, 3].map(plainModel) });
    const received = [];
    bus.join({ protocol: "Modbus", name: "A listener", onData: () => received.push(performance.now()) });
    const replies = await settle(clock, Promise.all([1, 2, 3].map((id) => unit(id).ask(read()))));
    assert.deepEqual(
      replies.map((data) => data.toString("hex")),
      ["01000101", "02000201", "03000301"],
    );
    assert.deepEqual([frames[1].at - received[0], frames[2].at - received[1]], [35, 35]);
  });

  it("adds the time on the wire to the timeout", async () => {
    const { unit, line } = memoryBus({ baudRate: 1200, timeout: 100, retries: 0, models: [plainModel(1)] });
    line.faults.set(1, faults.late(60));
    assert.equal((await settle(clock, unit(1).ask(read(0, 125)))).length, 250);
    assert.ok(performance.now() > 2000);
  });

  it("sends commands ahead of polls, each kind in its order", async () => {
    const { unit, frames } = memoryBus({ models: [1, 2, 3, 4].map(plainModel) });
    const priorities = ["poll", "poll", "command", "command"];
    await settle(clock, Promise.all(priorities.map((priority, index) => unit(index + 1, { priority }).ask(read()))));
    assert.deepEqual(
      frames.map(({ frame }) => frame[0]),
      [3, 4, 1, 2],
    );
  });

  it("refuses what its queue cannot hold, and serves the rest", async () => {
    const { unit } = memoryBus({ models: [plainModel(1)] });
    const query = read();
    const outcomes = await settle(clock, Promise.allSettled(Array.from({ length: 1030 }, () => unit(1).ask(query))));
    assert.deepEqual(
      outcomes.filter(({ reason }) => reason).map(({ reason }) => reason.code),
      Array(6).fill("QUEUE_FULL"),
    );
  });

  it("sends a broadcast once, waits for no reply, and gives the units time to act", async () => {
    const { unit, frames } = memoryBus({ models: [plainModel(1)] });
    await settle(clock, Promise.all([unit(0).broadcast(writeRegisters(1, Buffer.of(0, 5))), unit(1).ask(read())]));
    assert.deepEqual(
      frames.map(({ frame }) => frame[0]),
      [0, 1],
    );
    assert.ok(frames[1].at - frames[0].at >= 200);
  });

  it("fails a request on a line that never falls silent", async () => {
    const babble = (say) => {
      const timer = setInterval(() => say(Buffer.of(0xfe)), 2);
      return () => clearInterval(timer);
    };
    const { unit } = memoryBus({ retries: 0, models: [{ unitId: 9, speak: babble }] });
    await assert.rejects(settle(clock, unit(1).ask(read())), { code: "BAD_REPLY", message: /noise/ });
  });

  it("settles every request when it closes, and leaves no timer", async () => {
    const { bus, unit } = memoryBus();
    const outcomes = Promise.allSettled([1, 2, 3].map((id) => unit(id).ask(read())));
    await clock.tickAsync(700);
    await bus.close();
    assert.deepEqual(
      (await outcomes).map(({ reason }) => reason.code),
      ["CLOSED", "CLOSED", "CLOSED"],
    );
    await assert.rejects(unit(1).ask(read()), { code: "CLOSED" });
    assert.equal(clock.countTimers(), 0);
  });

  it("drops the requests of a user that leaves, and does not repeat the one on the wire", async () => {
    const { bus, unit, frames } = memoryBus({ models: [plainModel(2)] });
    const member = bus.join({ protocol: "Modbus", name: "A node" });
    const leaving = new Unit(member, 1, { priority: "poll" });
    const outcomes = Promise.allSettled([leaving.ask(read()), leaving.ask(read()), unit(2).ask(read())]);
    await clock.tickAsync(50);
    member.leave();
    await clock.tickAsync(10000);
    assert.deepEqual(
      (await outcomes).map(({ reason }) => reason?.code),
      ["CLOSED", "CLOSED", undefined],
    );
    assert.equal(frames.length, 2);
  });

  it("fails at once while unplugged, tries again less and less often, and comes back", async () => {
    const { bus, line, unit } = memoryBus({ models: [plainModel(1)] });
    const tries = [];
    bus.join({ protocol: "Modbus", name: "A listener", onState: () => tries.push(performance.now()) });
    const pending = assert.rejects(unit(1).ask(read()), { code: "NOT_CONNECTED", message: /unplugged/ });
    await clock.tickAsync(10);
    line.unplug();
    await pending;
    await assert.rejects(unit(1).ask(read()), { code: "NOT_CONNECTED" });
    await clock.tickAsync(40000);
    assert.deepEqual(
      tries.slice(2).map((at, index) => at - tries[index + 1]),
      [250, 500, 1000, 2000, 4000, 8000, 10000, 10000],
    );
    line.plug();
    await clock.tickAsync(10000);
    assert.equal((await settle(clock, unit(1).ask(read()))).toString("hex"), "01000101");
  });

  it("refuses a second protocol on one line", () => {
    const { bus } = memoryBus();
    assert.throws(() => bus.join({ protocol: "TTY", name: "elog unit 1" }), {
      code: "PROTOCOL_CONFLICT",
      message: /elog unit 1 speaks TTY, but The test speaks Modbus/,
    });
  });

  it("logs frames in hex", async () => {
    const lines = [];
    const { unit } = memoryBus({ models: [plainModel(1)], log: (line) => lines.push(line) });
    await settle(clock, unit(1).ask(read(0, 10)));
    assert.equal(lines[0], "> 01 03 00 00 00 0A C5 CD");
    assert.match(lines[1], /^< 01 03 14 01 00 01 01 /);
  });
});

describe("timed polls", () => {
  it("keep to the clock, whatever the wall clock does", async () => {
    const clock = fakeClock();
    const ticks = [];
    const stop = startTicker(1000 / 3, () => ticks.push(performance.now()));
    for (const jump of [0, 3_600_000, -86_400_000]) {
      clock.setSystemTime(Date.now() + jump);
      await clock.tickAsync(100_000);
    }
    stop();
    assert.equal(ticks.length, 901);
    assert.ok(ticks.every((at, index) => Math.abs(at - (index * 1000) / 3) <= 1));
    assert.equal(clock.countTimers(), 0);
  });

  it("do not make up for ticks that a blocked event loop missed", async () => {
    const clock = fakeClock();
    const ticks = [];
    startTicker(1000, () => ticks.push(performance.now()));
    await clock.tickAsync(100);
    clock.jump(4400);
    await clock.tickAsync(1600);
    assert.deepEqual(ticks, [0, 4500, 5000, 6000]);
  });
});
