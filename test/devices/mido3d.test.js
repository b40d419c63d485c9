const assert = require("node:assert/strict");
const { faults } = require("../../dist/nodes/bus/simulator/faults");
const { formatHex } = require("../../dist/nodes/core/bytes");
const { command, hex, overlay, overlayPrinted, printed, replay } = require("../support/devices");
const { startDevice, startDevices } = require("../support/devices");

/** Table 2, by address: each name with its unit, and what the register is divided by. */
const TABLE = `
  1 ctRatio | 3 vtRatio | 5 backgroundColor | 9 baudRate | 11 userAlarmQuantity | 13 userAlarmThreshold
  15 activeEnergy Wh | 17 reactiveEnergy varh | 19 operatingTime min | 21 maxVoltage V | 23 maxCurrent A/
  25 maxActivePower W | 27 maxReactivePower var | 29 maxCurrentL1 A/ | 31 maxCurrentL2 A/ | 33 maxCurrentL3 A/
  65 voltageL1 V | 67 voltageL2 V | 69 voltageL3 V | 71 voltageL12 V | 73 voltageL23 V | 75 voltageL31 V
  77 currentL1 A/ | 79 currentL2 A/ | 81 currentL3 A/ | 83 powerFactorL1 / | 85 powerFactorL2 / | 87 powerFactorL3 /
  89 activePowerL1 W | 91 activePowerL2 W | 93 activePowerL3 W | 95 reactivePowerL1 var | 97 reactivePowerL2 var
  99 reactivePowerL3 var | 101 apparentPowerL1 VA | 103 apparentPowerL2 VA | 105 apparentPowerL3 VA | 107 asymmetry V
  109 neutralCurrent A/ | 111 frequency Hz/ | 113 voltage V | 115 current A/ | 117 powerFactor / | 119 activePower W
  121 reactivePower var | 123 apparentPower VA`
  .trim()
  .split(/\s*[|\n]\s*/)
  .map((row) => row.split(" "));

const REORDER = { CDAB: [2, 3, 0, 1], DCBA: [3, 2, 1, 0], BADC: [1, 0, 3, 2] };

function reorder(model, order) {
  const answer = model.answer.bind(model);
  model.answer = (pdu) => {
    const reply = answer(pdu);
    return reply.map((byte, at) => (pdu[0] === 3 && at >= 2 ? reply[at - ((at - 2) % 4) + order[(at - 2) % 4]] : byte));
  };
}

describe("mido3d", () => {
  it("reads every quantity of table 2, signed and in base units", async () => {
    const { node, model } = await startDevice("mido3d");
    for (const [address] of TABLE) {
      const bytes = Buffer.alloc(4);
      bytes.writeInt32BE(-100_000 - Number(address));
      overlay(model, Number(address), bytes);
    }
    const { observations } = await node.convert({});
    for (const [address, name, unit = ""] of TABLE) {
      const digits = `-100${unit.endsWith("/") ? "." : ""}${address.padStart(3, "0")}`;
      const found = observations.find((observation) => observation.name === name);
      assert.deepEqual([name, found.value, found.unit], [name, Number(digits), unit.replace("/", "")]);
    }
    assert.equal(observations.length, TABLE.length + 5);
  });

  it("takes two requests, which leave out the reserved registers, and identifies the unit once", async () => {
    const { node, frames } = await startDevice("mido3d");
    await node.convert({});
    await node.convert({});
    const poll = ["01 03 00 01 00 22", "01 03 00 41 00 3E"];
    assert.deepEqual(
      frames.map((frame) => frame.slice(0, -6)),
      [...poll, "01 11", ...poll],
    );
  });

  it("reads a negative power and the alarm bits", async () => {
    const { node, model } = await startDevice("mido3d");
    overlayPrinted(model, printed("mido3d", "negative three-phase active power"));
    overlayPrinted(model, printed("mido3d", "alarm word"));
    const { activePower, userAlarm, phaseSequenceAlarm, asymmetryAlarm, anyAlarm } = (await node.convert({})).payload;
    assert.equal(activePower, -1500);
    assert.deepEqual(
      { userAlarm, phaseSequenceAlarm, asymmetryAlarm, anyAlarm },
      printed("mido3d", "alarm word").expect,
    );
  });

  for (const [wordOrder, order] of Object.entries(REORDER)) {
    it(`reports a meter that sends ${wordOrder}, and reads it once that is set`, async () => {
      const unset = await startDevice("mido3d", { unitId: 5 });
      reorder(unset.model, order);
      const { code, message } = await unset.node.refuse({});
      assert.deepEqual([code, message.includes(`word order is ${wordOrder}`)], ["WORD_ORDER", true]);

      const { node, model } = await startDevice("mido3d", { unitId: 5, wordOrder });
      model.state.activePower = -70_000;
      reorder(model, order);
      assert.equal((await node.convert({})).payload.activePower, -70_000);
    });
  }

  it("takes another node number only from a unit that identifies as a MIDO3D", async () => {
    const behindGateway = await startDevice("mido3d");
    overlay(behindGateway.model, 7, hex("00000009"));
    assert.equal((await behindGateway.node.convert({})).payload.nodeNumber, 9);

    const stranger = await startDevice("mido3d");
    overlay(stranger.model, 7, hex("00000009"));
    replay(stranger, { request: hex("0111C02C"), response: hex("0191018C50") });
    assert.equal((await stranger.node.refuse({})).code, "WRONG_MODEL");
  });

  it("neither reads nor writes a unit that identifies as a DER3", async () => {
    const started = await startDevice("mido3d");
    replay(started, printed("der3", "identification"));
    assert.match((await started.node.refuse({})).message, /identifies as DER3/);
    assert.equal((await started.node.refuse({ command: "resetEnergy" })).code, "WRONG_MODEL");
    assert.ok(!started.frames.some((frame) => frame.startsWith("01 06")));
    assert.deepEqual(await command(started.node, "identify"), { id: 3, model: "DER3" });
  });

  it("identifies", async () => {
    const started = await startDevice("mido3d");
    replay(started, printed("mido3d", "identification"));
    assert.deepEqual(await command(started.node, "identify"), { id: 7, model: "MIDO3D" });
    assert.deepEqual(started.frames, ["01 11 C0 2C"]);
  });

  for (const [writeFunction, name] of [
    ["enron", "write KTV = 5, Enron function 06"],
    ["standard", "write KTV = 5, standard function 06"],
    ["multiple", "write KTV = 5, function 16"],
  ]) {
    it(`sends the document's ${name}`, async () => {
      const started = await startDevice("mido3d", { writeFunction });
      replay(started, printed("mido3d", name));
      assert.deepEqual(await command(started.node, "configure", { KTV: 5 }), {
        written: { vtRatio: 5 },
        confirmed: true,
      });
      assert.equal(started.frames.at(-1), formatHex(printed("mido3d", name).request));
      assert.equal((await started.node.convert({})).payload.vtRatio, 5);
    });
  }

  it("clears both energies by writing 0 to address 15", async () => {
    const { node, frames } = await startDevice("mido3d");
    await command(node, "resetEnergy");
    assert.match(frames.at(-1), /^01 06 00 0F 00 00 00 00 /);
    const { activeEnergy, reactiveEnergy } = (await node.convert({})).payload;
    assert.ok(activeEnergy < 500 && reactiveEnergy < 500);
  });

  it("checks every setting before it writes any", async () => {
    const { node, frames } = await startDevice("mido3d", { writeFunction: "standard" });
    for (const payload of [
      { ctRatio: 5, vtRatio: 1.5 },
      { ctRatio: 5, userAlarmThreshold: 40000 },
      { ctRatio: 5, voltageL1: 1 },
      { ctRatio: 5, KTA: 6 },
      { nodeNumber: 248 },
      { nodeNumber: 2, baudRate: 1 },
      {},
    ]) {
      assert.match((await node.refuse({ command: "configure", payload })).code, /INVALID_INPUT|OUT_OF_RANGE/);
    }
    assert.deepEqual(frames, []);
  });

  it("says what had been written when the meter refuses a setting", async () => {
    const { node } = await startDevice("mido3d");
    const error = await node.refuse({ command: "configure", payload: { ctRatio: 5, vtRatio: 2_000_000 } });
    assert.match(error.message, /Writing vtRatio, after ctRatio had been written.*does not accept this value/);
    assert.deepEqual(error.cause.written, { ctRatio: 5 });
  });

  it("changes the node number last, and only once", async () => {
    const { node, line, frames } = await startDevice("mido3d", {}, { timeout: 50 });
    line.faults.set(1, (reply) => (reply[1] === 6 && reply[3] === 7 ? faults.dead() : faults.none())(reply));
    await node.refuse({ command: "configure", payload: { nodeNumber: 9, userAlarmThreshold: 3 } });
    assert.deepEqual(
      frames.map((frame) => frame.slice(3, 11)),
      ["11 C0 2C", "06 00 0D", "06 00 07"],
    );
  });

  it("broadcasts from unit id 0, but never a node number", async () => {
    const flow = await startDevices([0, 1, 2].map((unitId) => ({ id: `unit${unitId}`, type: "mido3d", unitId })));
    assert.equal((await command(flow.unit0, "configure", { ctRatio: 40 })).confirmed, false);
    assert.equal((await flow.unit0.refuse({ command: "configure", payload: { nodeNumber: 3 } })).code, "NOT_ALLOWED");
    assert.deepEqual(
      flow.frames.map((frame) => frame.slice(0, -6)),
      ["00 06 00 01 00 00 00 28"],
    );
    for (const node of [flow.unit1, flow.unit2]) assert.equal((await node.convert({})).payload.ctRatio, 40);
  });

  it("does not broadcast on a line that also has a DER3", async () => {
    const { all, frames } = await startDevices([
      { id: "all", type: "mido3d", unitId: 0 },
      { id: "relay", type: "der3" },
    ]);
    assert.match((await all.refuse({ command: "configure", payload: { ctRatio: 40 } })).message, /der3 units/);
    assert.deepEqual(frames, []);
  });
});
