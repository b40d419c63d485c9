const assert = require("node:assert/strict");
const { SerialPort } = require("serialport");
const { faults } = require("../../../dist/nodes/bus/simulator/faults");
const { startCable } = require("../../support/cable");
const { command, hex, startDevice, startDevices } = require("../../support/devices");
const { atTeardown, stopFlow, until } = require("../../support/flow");
const { fakeClock, settle } = require("../../support/line");
const { DIAGNOSTICS, IDENTITY, VALUES, linesOf, range, sealed } = require("./tty-lines");

describe("elog in TTY", () => {
  let clock;
  beforeEach(() => (clock = fakeClock()));

  const codes = (node) => node.caught.map(({ error }) => error.code);
  const burst = (text, after = 0) => ({ bytes: Buffer.from(text, "latin1"), after });

  /** `replies` has, by command letter, what reaches the line in place of the simulator's reply: text, or bursts. */
  async function start(settings = {}, bus = {}) {
    const started = await startDevice("elog", { protocol: "tty", ...settings }, bus);
    const { node, line, frames } = started;
    const replies = {};
    const requests = () => frames.map((frame) => hex(frame).toString("latin1"));
    line.faults.set(1, (own) => {
      const given = replies[requests().at(-1)?.[2]];
      const reply = typeof given === "function" ? given() : given;
      return reply === undefined ? [burst(own)] : typeof reply === "string" ? [burst(reply)] : reply;
    });
    return {
      ...started,
      replies,
      requests,
      poll: async () => Object.values((await timed(node.convert({}))).payload),
      refusal: (msg = {}) => timed(node.refuse(msg)),
      run: (name, payload) => timed(command(node, name, payload)),
    };
  }

  /** A Probe also waits for real turns of the event loop, during which no fake timer may be left. */
  async function timed(promise) {
    const keepAlive = setInterval(() => {}, 50);
    try {
      return await settle(clock, promise);
    } finally {
      clearInterval(keepAlive);
    }
  }

  it("reads the identity once, and then the values", async () => {
    const { node, replies, requests, poll } = await start();
    Object.assign(replies, { S: IDENTITY, I: VALUES });
    await poll();
    await poll();
    const { payload, observations, device } = node.sent[0];
    assert.deepEqual(payload, { measure1: 23.4, measure2: -5.25, measure3: 1013, measure4: null });
    assert.equal(observations[3].quality, "faulty");
    const known = { model: "ELO/305", serialNumber: "08030284", userSerialNumber: "42", firmware: "02.08.01" };
    assert.deepEqual(device, { ...known, unitId: 1, simulated: true });
    assert.deepEqual(requests(), ["A1S\r", "A1I\r", "A1I\r"]);
  });

  it("names the measures of its table, and marks one that the logger lacks", async () => {
    const measures = [2, 7].map((number) => ({ number, name: `m${number}`, unit: "°C" }));
    const { node, replies, poll } = await start({ measures });
    replies.I = VALUES;
    await poll();
    assert.deepEqual(
      node.sent[0].observations.map(({ name, value, unit, quality }) => [name, value, unit, quality]),
      [
        ["m2", -5.25, "°C", "good"],
        ["m7", null, "°C", "missing"],
      ],
    );
  });

  for (const count of [1, 24, 25, 26, 50, 75, 99]) {
    it(`reads ${count} values that come in pieces`, async () => {
      const { replies, poll } = await start();
      replies.I = faults.chunks(7, 1)(Buffer.from(linesOf(count).join("")));
      assert.deepEqual(await poll(), range(100, count));
    });
  }

  it("notices an adapter that echoes", async () => {
    const { node, line, replies, poll, run } = await start();
    line.echo = true;
    replies.I = VALUES;
    await assert.rejects(poll(), { code: "ECHO_MISMATCH" });
    await assert.rejects(run("stopSpontaneous"), { code: "ECHO_MISMATCH" });
    assert.deepEqual(node.sent, []);
  });

  describe("gives no reading", () => {
    const [a, b, c] = linesOf(60);
    for (const [what, reply, code, message] of [
      ["on a wrong checksum", VALUES.replace("23.4", "28.4"), "BAD_CHECKSUM", /checksum/],
      ["on a wrong checksum in a further line", a + b.replace("130", "131") + c, "BAD_CHECKSUM", /checksum/],
      ["on no checksum", "1I23.4;5\r\n", "BAD_REPLY", /cut short/],
      ["on a lost first line", b + c, "BAD_REPLY", /lacks one of its lines/],
      ["on a lost middle line", a + c, "BAD_REPLY", /lacks one of its lines/],
      ["on a lost last line", a + b, "BAD_REPLY", /ends after 50 values, where 60/],
      ["on a last line that comes late", [burst(a + b), burst(c, 900)], "BAD_REPLY", /50 values|lacks/],
      ["on another unit's reply", linesOf(60, { address: 2 }).join(""), "BAD_REPLY", /but unit 2 did/],
      ["on noise", "\x01\x84\x02", "BAD_REPLY", /set to TTY/],
      ["on silence", [], "TIMEOUT", /did not reply/],
      ["on Err", "Err\r\n", "DEVICE_EXCEPTION", /answered Err to the command I/],
    ]) {
      it(what, async () => {
        const { replies, poll, refusal } = await start();
        replies.I = a + b + c;
        await poll();
        replies.I = reply;
        const error = await refusal();
        assert.equal(error.code, code);
        assert.match(error.message, message);
        replies.I = linesOf(60, { base: 500 }).join("");
        assert.deepEqual(await poll(), range(500, 60));
      });
    }
  });

  it("does not take a late reply for the next one", async () => {
    const { replies, poll } = await start();
    const script = [[burst(linesOf(30).join(""), 1100)], [burst(linesOf(30, { base: 500 }).join(""), 490)]];
    replies.I = () => script.shift();
    assert.deepEqual(await poll(), range(500, 30));
  });

  it("asks again when the very first reply may have lost its last line", async () => {
    const { replies, poll } = await start();
    const lines = linesOf(30);
    const script = [lines[0]];
    replies.I = () => script.shift() ?? lines.join("");
    assert.deepEqual(await poll(), range(100, 30));
  });

  it("believes another number of values only when it comes twice", async () => {
    const { replies, poll } = await start();
    const whole = sealed("1I0.0;0.0;7.5;8.5");
    const script = [whole, whole.replace("0.0;0.0;", ""), whole];
    replies.I = () => script.shift() ?? sealed("1I1;2;3");
    assert.deepEqual(
      [await poll(), await poll(), await poll()],
      [
        [0, 0, 7.5, 8.5],
        [0, 0, 7.5, 8.5],
        [1, 2, 3],
      ],
    );
  });

  it("gives the diagnostics, and resets them", async () => {
    const { model, replies, requests, run } = await start({ timezone: "UTC+1" });
    replies.D = DIAGNOSTICS;
    const { clockDrift, ...rest } = await run("diagnostics");
    const times = { lastReset: "2010-06-01T07:00:00.000Z", clock: "2010-06-08T09:40:03.000Z" };
    assert.deepEqual(rest, { uptime: 1_047_845, ...times, errorCode: "1A0" });
    assert.ok(Math.abs(clockDrift - (Date.parse(times.clock) - Date.now()) / 1000) <= 2);
    delete replies.D;
    model.errorCode = 4;
    assert.equal((await run("resetDiagnostics")).errorCode, "0");
    assert.deepEqual(requests(), ["A1D\r", "A1R\r", "A1D\r"]);
  });

  it("sets the clock at once or by degrees", async () => {
    const { replies, requests, run, refusal } = await start();
    assert.equal((await run("setClock", new Date("2010-06-09T16:03:05Z"))).confirmed, true);
    replies.T = "Ok\r\n";
    assert.equal((await run("setClock", { time: "2026-03-01T12:00:00Z", gradual: true })).confirmed, false);
    assert.deepEqual(requests(), ["A1TI10/06/09 16:03:05\r", "A1D\r", "A1TP26/03/01 12:00:00\r", "A1D\r"]);
    replies.D = DIAGNOSTICS;
    assert.equal((await refusal({ command: "setClock" })).code, "COMMAND_FAILED");
    replies.T = "Err\r\n";
    assert.match((await refusal({ command: "setClock" })).message, /version 2\.01\.04/);
  });

  it("takes Ok in any form, but not another unit's or another command's", async () => {
    const { replies, run } = await start();
    for (replies.M of ["Ok\r\n", "Ok", "1Ok\r\n", sealed("1MOk")]) {
      assert.deepEqual(await run("stopSpontaneous"), { spontaneous: false });
    }
    for (replies.M of ["2Ok\r\n", "1ROk\r\n", "1MOk[00]\r\n"]) await assert.rejects(run("stopSpontaneous"));
  });

  it("still gives values when the identity is unreadable", async () => {
    const { node, replies, poll, refusal } = await start();
    Object.assign(replies, { S: sealed("1Sunknown"), I: VALUES });
    assert.equal((await poll())[0], 23.4);
    assert.deepEqual(codes(node), ["MALFORMED"]);
    assert.equal((await refusal({ command: "identify" })).code, "MALFORMED");
  });

  it("refuses an address above 9", async () => {
    const { refusal } = await start({ unitId: 10 });
    assert.match((await refusal()).message, /from 1 to 9, but is 10/);
  });

  it("shares a line with other loggers, but not with Modbus", async () => {
    const { one, two, air, line } = await startDevices([
      { id: "one", type: "elog", protocol: "tty", spontaneous: true, sendInterval: 1, interval: 5 },
      { id: "two", type: "elog", protocol: "tty", unitId: 2, interval: 2 },
      { id: "air", type: "e4000", unitId: 3 },
    ]);
    for (const unitId of [1, 2]) line.model(unitId).values.set(1, unitId);
    await clock.tickAsync(10_500);
    await new Promise(setImmediate);
    assert.deepEqual([one.sent.length, two.sent.length, codes(one), codes(two)], [11, 6, [], []]);
    assert.ok(one.sent.every(({ payload }) => payload.measure1 === 1));
    assert.ok(two.sent.every(({ payload }) => payload.measure1 === 2));
    const { code, message } = await timed(air.refuse({}));
    assert.equal(code, "PROTOCOL_CONFLICT");
    assert.match(message, /e4000 unit 3 speaks Modbus, but elog unit 1 speaks TTY/);
  });

  describe("in spontaneous mode", () => {
    async function pass(milliseconds) {
      await clock.tickAsync(milliseconds);
      for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
    }

    /** A node that has started the logger and sent its first reading. The next transmission is at 10 s. */
    async function listening(count = 10, settings = {}) {
      const started = await start({ spontaneous: true, interval: 5, measureCount: count, ...settings });
      await pass(5000);
      assert.equal(started.node.sent.length, 1);
      started.node.sent.length = started.frames.length = 0;
      return started;
    }

    it("starts the logger, and then only listens", async () => {
      const { node, requests } = await start({ spontaneous: true, interval: 5 });
      await pass(61_000);
      assert.deepEqual([requests(), node.sent.length, codes(node)], [["A1S\r", "A1I\r", "A1A\r"], 7, []]);
    });

    it("needs no reply to A", async () => {
      const { node, replies } = await start({ spontaneous: true, interval: 5 });
      replies.A = [];
      await pass(5000);
      delete replies.A;
      await pass(6000);
      assert.deepEqual([node.sent.length, codes(node)], [2, []]);
    });

    it("sends nothing at all with no interval", async () => {
      const { node, model, frames } = await start({ spontaneous: true });
      model.sending = true;
      await pass(31_000);
      assert.deepEqual([node.sent.length, frames], [3, []]);
    });

    it("dates a transmission that stops at a full line by its last byte", async () => {
      const { node } = await listening(50);
      await pass(6000);
      assert.equal(node.sent[0].observations.length, 50);
      assert.match(node.sent[0].observations[0].time, /T12:00:10\.0/);
    });

    for (const count of [10, 25]) {
      it(`sends the ${count} values that a message asks for once, on that message`, async () => {
        const { node, poll } = await listening(count);
        await poll();
        await pass(2000);
        assert.equal(node.sent.length, 1);
      });
    }

    it("does not take a late reply for a transmission", async () => {
      const { node, model, replies, refusal } = await listening();
      model.sending = false;
      replies.I = [burst(linesOf(10).join(""), 1100)];
      await refusal();
      await pass(1000);
      assert.deepEqual(node.sent, []);
    });

    it("holds a command back until a transmission has ended", async () => {
      const { node, line, run } = await listening(60);
      const lines = linesOf(60).map((text, index) => burst(text, 300 * index));
      line.faults.set(1, (own) => (own.includes("1I") ? lines : [burst(own)]));
      await pass(5050);
      let sentAt;
      line.onFrame = () => (sentAt = performance.now());
      assert.equal((await run("identify")).model, "ELO/305");
      assert.ok(sentAt > 10_600 && sentAt < 11_200, `sent at ${sentAt}`);
      assert.deepEqual(Object.values(node.sent[0].payload), range(100, 60));
    });

    it("finds a command's reply behind a transmission, and sends both", async () => {
      const { node, replies, run } = await listening();
      replies.D = linesOf(10).join("") + DIAGNOSTICS;
      assert.equal((await run("diagnostics")).errorCode, "1A0");
      assert.deepEqual(Object.values(node.sent[0].payload), range(100, 10));
    });

    it("reports a spoilt transmission, and joins no lines of two", async () => {
      const { node, line } = await listening(30, { interval: 600 });
      const [[a, b], [, laterB]] = [linesOf(30), linesOf(30, { base: 500 })];
      const script = [a.replace("105", "106") + b, a, laterB, a + b];
      line.faults.set(1, () => [burst(script.shift())]);
      await pass(36_000);
      assert.deepEqual(codes(node), ["BAD_CHECKSUM", "BAD_REPLY", "BAD_REPLY"]);
      assert.deepEqual(
        node.sent.map(({ payload }) => Object.values(payload)),
        [range(100, 30)],
      );
    });

    it("starts a logger again that has restarted", async () => {
      const { node, model, requests } = await listening();
      model.sending = false;
      await pass(36_000);
      assert.deepEqual([requests(), codes(node), node.sent.length], [["A1I\r", "A1A\r"], ["DATA_GAP"], 2]);
    });

    it("goes offline when the logger falls silent, and online when it is heard", async () => {
      const { node, line } = await listening();
      line.faults.set(1, faults.dead());
      await pass(60_000);
      line.faults.clear();
      await pass(6000);
      assert.deepEqual(
        node.outputs[1].map(({ payload }) => payload.event),
        ["offline", "online"],
      );
    });

    it("is ended and begun by commands", async () => {
      const { model, requests, run } = await listening();
      await run("stopSpontaneous");
      await pass(6000);
      assert.equal(model.sending, false);
      await run("startSpontaneous");
      await pass(30_000);
      assert.deepEqual(requests(), ["A1M\r", "A1I\r", "A1S\r", "A1A\r"]);
    });

    it("leaves no timer when it closes in mid-transmission", async () => {
      await listening(25);
      await pass(5100);
      await stopFlow();
      assert.equal(clock.countTimers(), 0);
    });
  });
});

describe("elog in TTY on a pseudo-terminal", () => {
  it("polls, listens and commands", async function () {
    const { near, far } = await startCable(this);
    const port = new SerialPort({ path: far, baudRate: 9600 });
    await new Promise((resolve) => port.once("open", resolve));
    atTeardown(() => new Promise((resolve) => port.close(resolve)));
    const replies = { A1S: IDENTITY, A1I: linesOf(60).join(""), A1D: DIAGNOSTICS, A1A: "Ok\r\n" };
    let heard = "";
    port.on("data", (bytes) => {
      const requests = (heard + bytes).split("\r");
      heard = requests.pop();
      for (const request of requests) port.write(`${request}\r${replies[request]}`);
    });
    const bus = { transport: "serial", path: near, timeout: 3000, echo: true };
    const { node } = await startDevices([{ id: "node", type: "elog", protocol: "tty" }], bus);
    assert.deepEqual(Object.values((await node.convert({})).payload), range(100, 60));
    await command(node, "startSpontaneous");
    port.write(linesOf(60, { base: 500 }).join(""));
    assert.deepEqual(Object.values((await until(() => node.sent[1])).payload), range(500, 60));
    assert.equal((await command(node, "diagnostics")).uptime, 1_047_845);
  });
});
