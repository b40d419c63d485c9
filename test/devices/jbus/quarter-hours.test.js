const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { iso7168 } = require("../../../dist/nodes");
const { faults } = require("../../../dist/nodes/bus/simulator/faults");
const { parseProgress } = require("../../../dist/nodes/devices/jbus-analyzer/progress");
const { stopFlow, until } = require("../../support/flow");
const { fuzz, seeded } = require("../../support/fuzz");
const { MINUTE, assertRun, codes, slot, stamp, startRig } = require("./rig");

const FIXTURE = fs.readFileSync(path.join(__dirname, "fixtures/progress-v1.json"), "utf8");
const DAY = 24 * 60;
const at = (time) => `2026-03-01T${time}:00.000Z`;
const fileOf = ({ userDir }) => path.join(userDir, "fieldstation", "progress", "jbus-analyzer-node.json");
const named = (observations, name) => observations.filter((one) => one.name === name);
const brief = (observations) => observations.map(({ time, value, quality }) => [time, value, quality]);
const gaps = (errors) => errors.filter(({ code }) => code === "DATA_GAP").map(({ cause }) => cause);

const start = (settings, options) => startRig({ mode: "quarterHours", ...settings }, options);

/** A node that has sent the last quarter hour, which is that of 12:00 unless `now` is given. */
async function started(settings, options) {
  const rig = await start(settings, options);
  await rig.poll();
  return rig;
}

/** Polls after each of `count` quarter hours. */
async function follow(rig, count) {
  const all = { observations: [], errors: [] };
  for (let quarter = 0; quarter < count; quarter++) {
    rig.analyzer.pass(15);
    const { observations, errors } = await rig.poll();
    all.observations.push(...observations);
    all.errors.push(...errors);
  }
  return all;
}

function leave(rig, text) {
  fs.mkdirSync(path.dirname(fileOf(rig)), { recursive: true });
  fs.writeFileSync(fileOf(rig), text);
}

describe("jbus-analyzer: quarter hours", () => {
  it("sends the last at its first start, and then each once, as one message for all measures", async () => {
    const { analyzer, poll } = await start({}, { measures: 2 });
    assertRun(named((await poll()).observations, "measure2"), at("12:00"), 1, 2);
    analyzer.pass(9);
    assert.deepEqual((await poll()).sent, []);
    analyzer.pass(2);
    const { sent, errors } = await poll();
    const end = Date.parse(at("12:15"));
    assert.deepEqual(
      sent.map(({ payload }) => payload),
      [{ measure1: stamp(1, end), measure2: stamp(2, end) }],
    );
    assert.deepEqual([errors, (await poll()).sent], [[], []]);
  });

  it("starts with the hours of history that are asked for", async () => {
    const { poll } = await start({ backfill: 96 });
    assertRun((await poll()).observations, "2026-02-25T12:15:00Z", 384);
  });

  it("gives live values too in the mode both", async () => {
    const { poll } = await start({ mode: "both" });
    const [live, average] = (await poll()).sent;
    assert.deepEqual([live.payload.measure1, live.observations[0].start], [1, undefined]);
    assertRun(average.observations, at("12:00"), 1);
  });

  it("polls by itself, and leaves the history alone until the settle time has passed", async () => {
    const rig = await started();
    await rig.deploy({ interval: 0.02 });
    rig.analyzer.pass(10 + 5 / 60);
    rig.frames.length = 0;
    await until(() => rig.frames.length > 5);
    assert.deepEqual(rig.node.sent, []);
    rig.analyzer.pass(1);
    await until(() => rig.node.sent.length > 0);
    assertRun(rig.node.sent[0].observations, at("12:15"), 1);
  });

  it("fills an outage of the line", async () => {
    const { analyzer, poll, line } = await started();
    line.faults.set(1, faults.dead());
    analyzer.pass(60);
    assert.deepEqual((await poll()).sent, []);
    analyzer.pass(120);
    line.faults.delete(1);
    const { observations, errors } = await poll();
    assertRun(observations, at("12:15"), 12);
    assert.deepEqual(errors, []);
  });

  it("repeats nothing after a redeploy, and fills a stop of four days", async () => {
    const rig = await started();
    await rig.deploy();
    assert.deepEqual((await rig.poll()).sent, []);
    await stopFlow();
    rig.analyzer.pass(4 * DAY);
    await rig.deploy();
    const { observations, errors } = await rig.poll();
    assertRun(observations, at("12:15"), 384);
    assert.deepEqual(errors, []);
  });

  it("reports what a longer stop has lost, and sends the rest", async () => {
    const { analyzer, poll } = await started();
    analyzer.pass(4 * DAY + 45);
    const { observations, errors } = await poll();
    assertRun(observations, at("13:00"), 384);
    assert.deepEqual(gaps(errors), [{ name: "measure1", from: at("12:00"), to: at("12:45"), count: 3 }]);
  });

  it("loses and repeats nothing when it is redeployed in mid-read", async () => {
    const rig = await started({}, { measures: 2 });
    rig.analyzer.pass(DAY);
    const { node } = rig;
    await new Promise((resolve) => {
      rig.analyzer.onRead = (address) => address > 0x5d1 && resolve();
      void rig.poll();
    });
    await rig.deploy();
    await rig.poll();
    const all = [...node.sent.slice(1), ...rig.node.sent].flatMap(({ observations }) => observations);
    for (const measure of [1, 2]) assertRun(named(all, `measure${measure}`), at("12:15"), 96, measure);
  });

  it("sends each once through random turnovers, lost replies and redeploys", async () => {
    const random = seeded();
    const rig = await start({ timezone: "Europe/Paris" }, { measures: 2, timeZone: "Europe/Paris" });
    const all = (await rig.poll()).observations;
    const errors = [];
    let quarters = 1;
    const pass = (count) => {
      quarters += count;
      rig.analyzer.pass(15 * count);
    };
    for (let step = 0; step < 25; step++) {
      pass(random.pick([0, 1, 1, 2, 45]));
      if (random() < 0.3) await rig.deploy();
      let [turnAt, loseAt] = [random.below(12), random.below(30)];
      rig.analyzer.onRead = () => turnAt-- === 0 && pass(1);
      rig.line.faults.set(1, (bytes) => (loseAt-- === 0 ? [] : [{ bytes, after: 0 }]));
      const polled = await rig.poll();
      all.push(...polled.observations);
      errors.push(...polled.errors);
    }
    rig.analyzer.onRead = () => undefined;
    rig.line.faults.clear();
    all.push(...(await rig.poll()).observations);
    for (const measure of [1, 2]) assertRun(named(all, `measure${measure}`), at("12:00"), quarters, measure);
    assert.deepEqual(new Set(codes(errors)), new Set(["OFFLINE", "TIMEOUT"]));
  });

  for (const day of ["2026-03-29", "2026-10-25"]) {
    const options = { timeZone: "Europe/Paris", now: `${day}T00:05:00Z` };

    it(`keeps step through the change of summer time on ${day}`, async () => {
      const { observations, errors } = await follow(await started({ timezone: "Europe/Paris" }, options), 10);
      assertRun(observations, `${day}T00:15:00Z`, 10);
      assert.deepEqual(errors, []);
    });

    it(`fills an outage across that change on ${day}`, async () => {
      const { analyzer, poll } = await started({ timezone: "Europe/Paris" }, options);
      analyzer.pass(75);
      assertRun((await poll()).observations, `${day}T00:15:00Z`, 5);
    });
  }

  it("is not moved by a jump of this computer's clock", async () => {
    const rig = await started();
    rig.analyzer.clock.setSystemTime(Date.now() - DAY * MINUTE);
    rig.analyzer.offset = DAY * MINUTE;
    const { observations, errors } = await follow(rig, 2);
    assert.deepEqual(
      observations.map(({ time, quality }) => `${time} ${quality}`),
      [`${at("12:15")} good`, `${at("12:30")} good`],
    );
    assert.deepEqual(codes(errors), ["CLOCK_DRIFT"]);
  });

  it("takes a small correction of the analyzer's clock in its stride", async () => {
    const rig = await started();
    rig.analyzer.offset = 2 * MINUTE;
    const { observations, errors } = await follow(rig, 2);
    assertRun(observations, at("12:15"), 2);
    assert.deepEqual(errors, []);
  });

  it("reports the times that a clock set forward has skipped, and sends no old value under them", async () => {
    const rig = await start();
    rig.analyzer.offset = -60 * MINUTE;
    await rig.poll();
    rig.analyzer.offset = 0;
    const { sent, errors } = await rig.poll();
    assert.deepEqual([sent, gaps(errors)], [[], [{ name: "measure1", from: at("11:00"), to: at("12:00"), count: 4 }]]);
    assertRun((await follow(rig, 2)).observations, at("12:15"), 2);
  });

  it("sends no time twice after a clock is set back, and reports the slots that this leaves out", async () => {
    const rig = await start();
    rig.analyzer.offset = 30 * MINUTE;
    assert.equal((await rig.poll()).observations[0].time, at("12:30"));
    rig.analyzer.offset = 0;
    const { observations, errors } = await follow(rig, 4);
    assert.deepEqual(brief(observations), [
      [at("12:45"), stamp(1, Date.parse(at("12:45"))), "suspect"],
      [at("13:00"), stamp(1, Date.parse(at("13:00"))), "good"],
    ]);
    assert.deepEqual(gaps(errors), [{ name: "measure1", through: at("12:30"), count: 2 }]);
  });

  for (const days of [0.5, 3650]) {
    it(`loses nothing to a clock that is ${days} days ahead for a moment`, async () => {
      const rig = await started();
      rig.analyzer.offset = days * DAY * MINUTE;
      assert.deepEqual(codes((await rig.poll()).errors), ["CLOCK_DRIFT"]);
      rig.analyzer.offset = 0;
      assert.deepEqual((await rig.poll()).sent, []);
      assertRun((await follow(rig, 2)).observations, at("12:15"), 2);
    });
  }

  it("holds back while a clock is years behind, and fills in once it is set", async () => {
    const rig = await started();
    rig.analyzer.offset = -9000 * DAY * MINUTE;
    const held = await follow(rig, 3);
    assert.deepEqual([held.observations, new Set(codes(held.errors))], [[], new Set(["CLOCK_DRIFT"])]);
    rig.analyzer.offset = 0;
    assertRun((await rig.poll()).observations, at("12:15"), 3);
  });

  it("does not wait years for the times that a wrong clock gave", async () => {
    const rig = await started();
    rig.analyzer.offset = 3650 * DAY * MINUTE;
    await follow(rig, 1);
    rig.analyzer.offset = 0;
    const { observations, errors } = await follow(rig, 2);
    assertRun(observations, at("12:30"), 2);
    assert.deepEqual(codes(errors), ["DATA_GAP"]);
  });

  it("waits for a slot that is stored late, and does not send the one before in its place", async () => {
    const { analyzer, poll } = await started();
    analyzer.storing = false;
    analyzer.pass(11);
    const early = await poll();
    assert.deepEqual(early.sent, []);
    assert.match(early.errors[0].message, /has not yet stored the quarter hour that ended at 2026-03-01T12:15/);
    analyzer.store(Date.parse(at("12:15")));
    assertRun((await poll()).observations, at("12:15"), 1);
  });

  it("reports the time in which an analyzer was off, and doubts the times of what it stored", async () => {
    const { analyzer, poll } = await started();
    analyzer.storing = false;
    analyzer.pass(60);
    analyzer.storing = true;
    analyzer.pass(15);
    const { observations, errors } = await poll();
    assert.deepEqual(brief(observations), [[at("13:15"), stamp(1, Date.parse(at("13:15"))), "suspect"]]);
    assert.deepEqual(gaps(errors), [{ name: "measure1", from: at("12:00"), to: at("13:00"), count: 4 }]);
  });

  it("sends empty slots as missing, and reports them", async () => {
    const { analyzer, poll } = await started();
    analyzer.pass(60);
    analyzer.put(0x154, Buffer.alloc(12));
    const { observations, errors } = await poll();
    assert.deepEqual(
      observations.map(({ quality }) => quality),
      ["good", "missing", "missing", "good"],
    );
    assert.deepEqual(gaps(errors), [{ name: "measure1", from: at("12:15"), to: at("12:45"), count: 2 }]);
  });

  it("does not fill a gap from the history of another analyzer", async () => {
    const rig = await started();
    rig.analyzer.put(0x0f, Buffer.from("456 "));
    rig.analyzer.pass(60);
    await rig.deploy();
    const { observations, errors } = await rig.poll();
    assertRun(observations, at("13:00"), 1);
    assert.deepEqual(gaps(errors), [{ name: "measure1", from: at("12:00"), to: at("12:45"), count: 3 }]);
  });

  it("gives live values from an analyzer with no history, and says so once", async () => {
    const { analyzer, poll } = await start();
    analyzer.hasHistory = false;
    const [first, second] = [await poll(), await poll()];
    assert.deepEqual([first.sent[0].payload.measure1, second.sent[0].payload.measure1], [1, 1]);
    assert.deepEqual([codes(first.errors), second.errors], [["UNSUPPORTED"], []]);
  });

  it("is not disturbed by the command history", async () => {
    const { analyzer, poll } = await started();
    analyzer.pass(30);
    await poll({ command: "history", payload: { count: 4 } });
    assertRun((await poll()).observations, at("12:15"), 2);
  });

  it("feeds iso7168-writer as it is", async () => {
    const measures = [{ number: 1, name: "no2", unit: "ppb" }];
    const others = [{ id: "writer", type: "iso7168-writer", interval: "PT15M" }];
    const { analyzer, poll, writer } = await start({ measures, backfill: 1, wires: [["writer"]] }, { others });
    analyzer.put(0x151, Buffer.concat([slot("A", 19.7), slot("C", 400), slot("D", 3), slot("R", 12.5)]));
    await poll();
    const { payload, filename } = await writer.convert({ flush: true });
    const read = iso7168.read(payload, { filename }).observations.filter(({ quality }) => quality !== "missing");
    assert.deepEqual(brief(read), [
      [at("11:15"), 12.5, "estimated"],
      [at("11:30"), 3, "faulty"],
      [at("11:45"), 400, "calibration"],
      [at("12:00"), 19.7, "good"],
    ]);
    assert.deepEqual(writer.caught, []);
  });
});

describe("jbus-analyzer: the progress file", () => {
  it("goes on from one of format 1", async () => {
    const rig = await start();
    leave(rig, FIXTURE);
    const { observations, errors } = await rig.poll();
    assertRun(observations, at("11:15"), 4);
    assert.deepEqual(errors, []);
  });

  it("is written in that format, in place of what a kill has left", async () => {
    const rig = await start({}, { now: at("11:05") });
    fs.mkdirSync(path.dirname(fileOf(rig)), { recursive: true });
    fs.writeFileSync(`${fileOf(rig)}.tmp`, "{".repeat(1000));
    await rig.poll();
    assert.deepEqual(JSON.parse(fs.readFileSync(fileOf(rig), "utf8")), JSON.parse(FIXTURE));
    assert.deepEqual(fs.readdirSync(path.dirname(fileOf(rig))), ["jbus-analyzer-node.json"]);
  });

  it("is reported when it is damaged, and the node starts anew", async () => {
    const rig = await start();
    leave(rig, FIXTURE.slice(0, 90));
    const { observations, errors } = await rig.poll();
    assertRun(observations, at("12:00"), 1);
    assert.deepEqual(codes(errors), ["JOURNAL_DAMAGED"]);
  });

  it("is left untouched when it is of a later release", async () => {
    const rig = await start();
    leave(rig, '{"format":2}');
    assert.match((await rig.node.refuse({})).message, /format 2, of a later release/);
    assert.equal(fs.readFileSync(fileOf(rig), "utf8"), '{"format":2}');
  });

  it("is reported when it cannot be written, and written as soon as it can", async () => {
    const rig = await start();
    const blocker = path.join(rig.userDir, "fieldstation");
    fs.writeFileSync(blocker, "");
    const { observations, errors } = await rig.poll();
    assert.deepEqual([observations.length, codes(errors)], [1, ["WRITE_FAILED"]]);
    fs.rmSync(blocker);
    assert.deepEqual((await rig.poll()).sent, []);
    await rig.deploy();
    assert.deepEqual((await rig.poll()).sent, []);
  });

  it("gives progress or one of our errors, however it is damaged", () => fuzz([FIXTURE], parseProgress));
});
