const assert = require("node:assert/strict");
const { faults } = require("../../dist/nodes/bus/simulator/faults");
const { formatHex } = require("../../dist/nodes/core/bytes");
const { command, hex, observed, overlay, overlayPrinted, printed, replay, startDevice } = require("../support/devices");

describe("der3", () => {
  it("reads the current, the alarms and the settings", async () => {
    const { node, model } = await startDevice("der3");
    overlay(model, 1, hex("00007530 000001F4 00000001 00000000 00000001 00000046 0000000A 000001F4"));
    overlayPrinted(model, printed("der3", "alarm word and toroid current"));
    overlay(model, 71, hex("00011170"));
    const msg = await node.convert({});
    assert.deepEqual(msg.payload, {
      residualCurrent: 30,
      maxTripCurrent: 70000,
      tripThreshold: 30000,
      tripDelay: 500,
      alarmRelayMode: "ALA",
      tripRelayLogic: "NdE",
      resetMode: "manual",
      alarmThreshold: 70,
      hysteresis: 10,
      ctRatio: 500,
      nodeNumber: 1,
      toroidFault: false,
      overheated: false,
      alarmRelay: false,
      tripped: true,
      tripCoilOpen: false,
      testFailed: false,
      anyAlarm: true,
    });
    assert.equal(observed(msg, "residualCurrent").unit, "mA");
  });

  it("gives each alarm bit its name", async () => {
    const bits = { toroidFault: 0, overheated: 1, alarmRelay: 2, tripped: 3, tripCoilOpen: 4, testFailed: 6 };
    const { node, model } = await startDevice("der3");
    for (const [name, bit] of Object.entries(bits)) {
      overlay(model, 65, Buffer.of(0, 0, 0, 1 << bit));
      const { payload } = await node.convert({});
      assert.deepEqual(
        Object.keys(payload).filter((key) => payload[key] === true),
        [name],
      );
    }
  });

  it("does not plot the current of a relay that has lost its toroid", async () => {
    const { node, model } = await startDevice("der3");
    overlay(model, 65, hex("00008001 00000000"));
    const msg = await node.convert({});
    assert.deepEqual([msg.payload.residualCurrent, observed(msg, "residualCurrent").quality], [null, "faulty"]);
  });

  it("reads around address 69 from the first time that the relay refuses it", async () => {
    const { node, frames } = await startDevice("der3");
    await node.convert({});
    frames.length = 0;
    await node.convert({});
    assert.deepEqual(
      frames.map((frame) => frame.slice(6, -6)),
      ["00 01 00 12", "00 41 00 04", "00 47 00 02"],
    );
  });

  it("names a MIDO3D", async () => {
    const started = await startDevice("der3");
    replay(started, printed("mido3d", "identification"));
    assert.match((await started.node.refuse({})).message, /identifies as MIDO3D/);
  });

  for (const [writeFunction, name] of [
    ["enron", "write KCT = 500, Enron function 06"],
    ["standard", "write KCT = 500, standard function 06"],
    ["multiple", "write KCT = 5, function 16"],
  ]) {
    it(`sends the document's ${name}`, async () => {
      const started = await startDevice("der3", { writeFunction });
      const exchange = printed("der3", name);
      replay(started, exchange);
      assert.deepEqual((await command(started.node, "configure", exchange.expect)).written, {
        ctRatio: exchange.expect.KCT,
      });
      assert.equal(started.frames.at(-1), formatHex(exchange.request));
    });
  }

  it("takes a mode by its name", async () => {
    const { node, frames } = await startDevice("der3");
    await command(node, "configure", { tripRelayLogic: "ne" });
    assert.match(frames.at(-1), /^01 06 00 07 00 00 00 01 /);
    assert.match((await node.refuse({ command: "configure", payload: { resetMode: 2 } })).message, /auto or manual/);
  });

  it("trips on test, and comes back on reset", async () => {
    const { node } = await startDevice("der3", { allowControl: true });
    await command(node, "test");
    assert.equal((await node.convert({})).payload.tripped, true);
    await command(node, "reset");
    assert.equal((await node.convert({})).payload.tripped, false);
  });

  for (const [name, exchange] of [
    ["reset", printed("der3", "reset, function 82")],
    ["test", printed("der3", "test, function 84")],
  ]) {
    describe(name, () => {
      it("sends the document's frame, once the unit has identified as a DER3", async () => {
        const started = await startDevice("der3", { allowControl: true });
        replay(started, exchange);
        assert.deepEqual(await command(started.node, name), { confirmed: true });
        assert.deepEqual(started.frames, ["01 11 C0 2C", formatHex(exchange.request)]);
      });

      it("is refused by default, whatever the message says, and as a broadcast", async () => {
        for (const settings of [{}, { allowControl: true, unitId: 0 }]) {
          const { node, frames } = await startDevice("der3", settings);
          assert.equal((await node.refuse({ command: name, allowControl: true })).code, "NOT_ALLOWED");
          assert.deepEqual(frames, []);
        }
      });

      it("is not sent again when its reply is lost or wrong", async () => {
        for (const fault of [faults.dead(), faults.wrongEcho()]) {
          const { node, line, frames } = await startDevice("der3", { allowControl: true }, { timeout: 50, retries: 5 });
          await node.convert({});
          line.faults.set(1, fault);
          assert.match((await node.refuse({ command: name })).message, /sent once, and may have been carried out/);
          assert.equal(frames.filter((frame) => frame === formatHex(exchange.request)).length, 1);
        }
      });
    });
  }
});
