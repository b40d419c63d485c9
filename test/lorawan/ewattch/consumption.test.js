const assert = require("node:assert/strict");
const fc = require("fast-check");
const { startNode } = require("../../support/flow");
const { DEV_EUI, at, frame, le, readingsOf, uplink } = require("./support");

const pulses = (raw) => frame(`0C ${le(raw, 2)}`);
const start = () => startNode("ewattch-decode", { consumption: true });
const consumptions = ({ observations }) => observations.filter(({ name }) => name.endsWith("Consumption"));

/** Sends messages in turn. For each, gives the change of its first index, and any consumption with its quality. */
async function outcomes(messages) {
  const node = await start();
  const results = [];
  for (const message of messages) {
    const msg = await node.convert(message);
    const [first] = consumptions(msg);
    const { change } = readingsOf(msg.frame).find(({ index }) => index);
    results.push(first ? `${change} ${first.value} ${first.quality}` : change);
  }
  return results;
}

/** What the second of two frames gives. */
async function between(before, after) {
  return (await outcomes([uplink(before, { fCnt: 50 }), uplink(after, { fCnt: 51, minute: 10 })]))[1];
}

describe("ewattch-decode consumption", () => {
  it("is off by default", async () => {
    const node = await startNode("ewattch-decode");
    await node.convert(uplink(pulses(1)));
    assert.deepEqual((await node.convert(uplink(pulses(5), { minute: 1 }))).payload, { pulseCount: 5 });
  });

  it("adds the rise of each index, over the interval since that device's last frame", async () => {
    const node = await start();
    assert.deepEqual((await node.convert(uplink(frame("14 1400 04 5E")))).payload, { presenceTime: 200, humidity: 47 });
    await node.convert(uplink(frame("14 FF00"), { minute: 5, devEui: "00000000000000AA" }));
    const msg = await node.convert(uplink(frame("14 1A00 04 60"), { minute: 10, fCnt: 1 }));
    assert.deepEqual(msg.payload, { presenceTime: 260, humidity: 48, presenceTimeConsumption: 60 });
    assert.deepEqual(consumptions(msg), [
      {
        source: DEV_EUI,
        name: "presenceTimeConsumption",
        value: 60,
        unit: "s",
        start: at(0),
        time: at(10),
        quality: "good",
      },
    ]);
  });

  const energy = (raw) => frame(`40 13 ${le(raw, 3)}`);
  const squid = (raw) => frame(`48 ${le(raw, 3).repeat(12)}`);
  const linky = (checksum, index) => frame(`50 50 ${checksum} 01 ${le(index, 4)}`);
  for (const [what, before, after, expected] of [
    ["an index that stands still", pulses(7), pulses(7), "counted 0 good"],
    ["the first rollover", pulses(0x7ffe), pulses(0x8003), "rollover 5 good"],
    ["a later rollover", pulses(0xfffe), pulses(0x8003), "rollover 5 good"],
    ["counting after a rollover", pulses(0x8003), pulses(0x8010), "counted 13 good"],
    ["the document's power loss", frame("14 1481"), frame("14 7600"), "power-loss 1180 estimated"],
    ["a cleared rollover bit on a higher value", pulses(0x8001), pulses(0x0076), "power-loss 118 estimated"],
    ["a fall with no rollover bit", pulses(276), pulses(118), "power-loss 118 estimated"],
    ["a 24-bit rollover", energy(0xffffff), energy(0x800000), "rollover 10 good"],
    ["a Squid's index passing its top bit", squid(0x7fffff), squid(0x800001), "counted 20 good"],
    ["a Squid's index wrapping to its top bit", squid(0xffffff), squid(0x800001), "rollover 20 good"],
    ["a Squid's index falling to near zero", squid(0xffffff), squid(1), "power-loss 10 estimated"],
    ["a float, without noise", frame("1C 5C8F0D43"), frame("1C F6A80D43"), "counted 0.1 good"],
    ["a meter's index", linky("37", 9652225), linky("37", 9652300), "counted 75 good"],
    ["a meter's index that falls", linky("37", 9652225), linky("37", 12), "reset null missing"],
    ["another meter", linky("37", 12), linky("38", 9652225), "new-meter null missing"],
  ]) {
    it(`tells ${what}`, async () => assert.equal(await between(before, after), expected));
  }

  it("marks an index that one frame gives twice with different values, and does not count from it", async () => {
    const node = await start();
    const rows = async (objects, minute) =>
      (await node.convert(uplink(frame(objects), { minute }))).observations.map(({ name, value, quality, code }) =>
        [name, value, quality, code].join(" ").trim(),
      );
    await rows("0C 0A00", 0);
    assert.deepEqual(await rows("0C 6400 0C 0C00", 10), [
      "pulseCount 100 suspect conflict",
      "pulseCount 12 suspect conflict",
    ]);
    assert.deepEqual(await rows("0C 0F00 0C 0F00", 20), ["pulseCount 15 good", "pulseCountConsumption 5 good"]);
  });

  it("doubts an index that has caught up, when another shows that the power was lost", async () => {
    const node = await start();
    await node.convert(uplink(frame("0C 6400 0D01 0200")));
    const msg = await node.convert(uplink(frame("0C 0300 0D01 0900"), { minute: 10 }));
    assert.deepEqual(
      consumptions(msg).map(({ value, quality }) => `${value} ${quality}`),
      ["3 estimated", "7 estimated"],
    );
  });

  it("bridges a frame that lacks the index, or has an error for it", async () => {
    const node = await start();
    await node.convert(uplink(pulses(10), { fCnt: 5 }));
    await node.convert(uplink(frame("0D01 0500"), { fCnt: 6, minute: 1 }));
    assert.deepEqual(consumptions(await node.convert(uplink(frame("8C 00"), { fCnt: 7, minute: 10 }))), []);
    const [{ value, start: from }] = consumptions(await node.convert(uplink(pulses(25), { fCnt: 8, minute: 20 })));
    assert.deepEqual([value, from], [15, at(0)]);
  });

  describe("out of order", () => {
    const timed = (rows) => outcomes(rows.map(([raw, fCnt, minute]) => uplink(pulses(raw), { fCnt, minute })));
    const untimed = (rows) => outcomes(rows.map(([raw, fCnt]) => ({ payload: pulses(raw), devEui: DEV_EUI, fCnt })));

    // prettier-ignore
    for (const [what, run, rows, expected] of [
      ["a repeat", timed, [[20, 9, 0], [20, 9, 0], [30, 10, 10]], "repeated"],
      ["a retransmission", timed, [[20, 9, 0], [20, 9, 0.1], [30, 10, 10]], "repeated"],
      ["a late uplink", timed, [[20, 9, 10], [15, 8, 0], [30, 10, 20]], "late"],
      ["a late uplink that is stamped on arrival", timed, [[20, 9, 10], [15, 8, 11], [30, 10, 20]], "late"],
      ["a late uplink from before a rejoin", timed, [[20, 1, 10], [900, 12, 0], [30, 2, 20]], "late"],
      ["a late uplink from before a rollover", timed, [[0x8001, 9, 10], [0xfff0, 8, 0], [0x800b, 10, 20]], "late"],
      ["a late uplink with no time", untimed, [[20, 9], [15, 8], [30, 10]], "late"],
    ]) {
      it(`counts nothing twice after ${what}`, async () => {
        assert.deepEqual(await run(rows), ["first", expected, "counted 10 good"]);
      });
    }

    // prettier-ignore
    for (const [what, run, rows, expected] of [
      ["a rejoin", timed, [[20, 900, 0], [25, 0, 10]], "counted 5 good"],
      ["a restart", timed, [[20, 9, 0], [3, 1, 10]], "power-loss 3 estimated"],
      ["a restart with no time", untimed, [[20, 9], [3, 0]], "power-loss 3 estimated"],
      ["a clock that is set back", timed, [[20, 9, 60], [25, 10, 0]], "counted 5 good"],
      ["frames with no counter or time", untimed, [[20], [25]], "counted 5 good"],
    ]) {
      it(`goes on counting through ${what}`, async () => assert.equal((await run(rows))[1], expected));
    }

    it("adds up to what was counted, through rollovers, losses, repeats and reordering", async () => {
      const node = await start();
      let device = 0;
      const rises = fc.array(fc.integer({ min: 0, max: 3000 }), { minLength: 1, maxLength: 10 });
      await fc.assert(
        fc.asyncProperty(fc.nat(70000), rises, fc.array(fc.nat(), { maxLength: 15 }), async (first, steps, order) => {
          const totals = steps.reduce((list, rise) => [...list, list.at(-1) + rise], [first]);
          const devEui = String(++device).padStart(16, "0");
          const arrivals = [0, ...order.map((pick) => pick % totals.length), steps.length];
          const before = node.sent.length;
          // All at once, as from a broker after an outage.
          await Promise.all(
            arrivals.map((fCnt) => {
              const raw = totals[fCnt] < 0x8000 ? totals[fCnt] : 0x8000 + (totals[fCnt] % 0x8000);
              return node.send(uplink(pulses(raw), { devEui, fCnt, minute: 10 * fCnt }));
            }),
          );
          const counted = node.sent.slice(before).flatMap(consumptions);
          assert.equal(
            counted.reduce((sum, { value }) => sum + value, 0),
            totals.at(-1) - first,
          );
        }),
        { numRuns: 60 },
      );
    });
  });

  it("divides the consumption among a history's intervals, and counts an overlap once", async () => {
    const node = await start();
    const history = (counts, minute) =>
      node.convert(uplink(frame(`78 24 0A 0C ${counts.map((count) => le(count, 2)).join("")}`), { minute }));
    const shown = (msg) => consumptions(msg).map(({ value, start: from, time }) => [value, from, time]);
    assert.deepEqual(shown(await history([16, 13, 11, 10], 0)), [
      [1, at(-30), at(-20)],
      [2, at(-20), at(-10)],
      [3, at(-10), at(0)],
    ]);
    const next = await history([25, 20, 16, 13], 20.05);
    assert.deepEqual(shown(next), [
      [4, at(0), at(10.05)],
      [5, at(10.05), at(20.05)],
    ]);
    assert.equal(next.payload.pulseCountConsumption, 5);
    // This frame was held up, so values that are already counted seem new.
    assert.deepEqual(shown(await history([31, 25, 20, 16], 90)), [[6, at(20.05), at(90)]]);
  });
});
