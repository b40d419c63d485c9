const assert = require("node:assert/strict");
const { probe } = require("../../../dist/nodes/bus/polling/recognise");
const { refuse } = require("../../../dist/nodes/bus/simulator/model");
const { deployedBus } = require("../../../dist/nodes/bus/buses");
const { detectors } = require("../../../dist/nodes/bus/poll-node");
const { Unit } = require("../../../dist/nodes/bus/unit");
const { formatHex } = require("../../../dist/nodes/core/bytes");
const {
  command,
  hex,
  observed,
  overlay,
  printed,
  replay,
  startDevice,
  startDevices,
} = require("../../support/devices");
const { startPymodbus, words } = require("../../support/pymodbus");
const vectors = require("../fixtures/serial-frames.json");

const MEASURES_ONLY = { readClock: false, readActuators: false, readErrors: false };
const rows = (...numbers) => numbers.map((number) => ({ number, name: `m${number}` }));
const withoutCrc = (frames) => frames.map((frame) => frame.slice(0, -6));

/** Has the simulated logger give `reply(pdu)` to one function, in place of its own answer. */
function answering(model, code, reply) {
  const answer = model.answer.bind(model);
  model.answer = (pdu) => (pdu[0] === code ? reply(pdu) : answer(pdu));
}

describe("elog in Modbus", () => {
  describe("the document's frames", () => {
    const run = (name, payload) => (node) => command(node, name, payload);
    const poll = async (node) => (await node.convert({})).payload;
    const measures = ({ expect, request }) => ({
      settings: {
        measures: rows(...Object.keys(expect.measures)),
        format: request.readUInt16BE(2) >= 1000 ? "integer" : "float",
        readFunction: request[1],
        wordOrder: expect.order,
      },
      act: poll,
      gives: Object.fromEntries(Object.entries(expect.measures).map(([number, value]) => [`m${number}`, value])),
    });
    const OTHERS = {
      "read actuators": {
        settings: { readActuators: true },
        act: poll,
        gives: Object.fromEntries([1, 2, 3, 4, 5, 6, 7].map((number) => [`actuator${number}`, number === 3])),
      },
      "read clock": { settings: { readClock: true }, act: poll, gives: { clock: "2010-06-08T10:40:03.000Z" } },
      "switch actuator 3 to 0": {
        act: run("setActuator", { actuator: 3, on: false }),
        gives: { actuator: 3, on: false },
      },
      "clear errors": { act: run("clearErrors"), gives: { cleared: [] } },
      "set clock": {
        act: run("setClock", "2010-06-09T16:03:05Z"),
        gives: { clock: "2010-06-09T16:03:05.000Z", confirmed: true },
      },
      "configure error values and active measures": {
        settings: { integerErrorValue: -12345, floatErrorValue: -12345678 },
        act: run("configureMeasures", { activeMeasures: [1, 2, 3] }),
        gives: { integerErrorValue: -12345, floatErrorValue: -12345678, activeMeasures: [1, 2, 3] },
      },
      "device identification": {
        act: run("identify"),
        gives: {
          vendor: "LSI-Lastem - Milan (Italy)",
          model: "ELog-305",
          serialNumber: "08030284",
          userSerialNumber: "08030284",
          firmware: "02.08.01",
        },
      },
    };

    for (const { name } of vectors.cases.filter(({ device }) => device === "elog")) {
      it(name, async () => {
        const exchange = printed("elog", name);
        const { settings, act, gives } = OTHERS[name] ?? measures(exchange);
        const started = await startDevice("elog", { ...MEASURES_ONLY, ...settings });
        replay(started, exchange);
        const result = await act(started.node);
        assert.ok(started.frames.includes(formatHex(exchange.request)), started.frames.join("\n"));
        assert.deepEqual(Object.fromEntries(Object.keys(gives).map((key) => [key, result[key]])), gives);
      });

      const { printedResponse } = printed("elog", name);
      if (!printedResponse) continue;
      it(`${name}: the misprinted reply is refused`, async () => {
        const exchange = printed("elog", name);
        const { settings, act } = OTHERS[name] ?? measures(exchange);
        const started = await startDevice("elog", { ...MEASURES_ONLY, ...settings }, { timeout: 50, retries: 0 });
        replay(started, { ...exchange, response: hex(printedResponse) });
        await assert.rejects(act(started.node), { code: "BAD_CHECKSUM" });
      });
    }
  });

  it("works with no settings, and asks for the identity once", async () => {
    const { node, frames } = await startDevice("elog");
    const { payload, device } = await node.convert({});
    const series = (prefix, length) => Array.from({ length }, (_, index) => `${prefix}${index + 1}`);
    const names = [...series("measure", 10), ...series("actuator", 7), "errors", "clock", "clockDrift"];
    assert.deepEqual(Object.keys(payload), names);
    assert.equal(device.model, "ELog-305");
    frames.length = 0;
    await node.convert({});
    assert.deepEqual(withoutCrc(frames), ["01 04 00 00 00 14", "01 01 00 00 00 28", "01 04 07 D0 00 03"]);
  });

  it("reads 99 floats in two requests, and 99 integers in one", async () => {
    for (const [format, reads] of [
      ["float", ["01 04 00 00 00 78", "01 04 00 78 00 4E"]],
      ["integer", ["01 04 03 E8 00 63"]],
    ]) {
      const { node, model, frames } = await startDevice("elog", { ...MEASURES_ONLY, format, measureCount: 99 });
      const values = Array.from({ length: 99 }, (_, index) => 100 + index);
      values.forEach((value, index) => model.values.set(index + 1, value));
      assert.deepEqual(Object.values((await node.convert({})).payload), values);
      assert.deepEqual(withoutCrc(frames).slice(0, -1), reads);
    }
  });

  it("takes names and units from its table, and gives floats in their shortest form", async () => {
    const measures = [
      { number: 90, name: "pressure", unit: "hPa" },
      { number: 2, name: "temperature", unit: "°C" },
    ];
    const { node, model } = await startDevice("elog", { ...MEASURES_ONLY, measures });
    overlay(model, 2, hex("999A 419D"));
    overlay(model, 178, hex("5000 447D"));
    const msg = await node.convert({});
    assert.deepEqual(msg.payload, { pressure: 1013.25, temperature: 19.7 });
    assert.equal(observed(msg, "temperature").unit, "°C");
  });

  it("gives integers their decimals and their sign", async () => {
    const measures = rows(1, 2, 3).map((row, index) => ({ ...row, decimals: [2, "", 0][index] }));
    const { node, model } = await startDevice("elog", { ...MEASURES_ONLY, measures, format: "integer", decimals: 1 });
    overlay(model, 1000, hex("0929 02AC FFFB"));
    assert.deepEqual((await node.convert({})).payload, { m1: 23.45, m2: 68.4, m3: -5 });
  });

  for (const [settings, address, data, expected] of [
    [{}, 0, "23F0 C974 0000 7FC0 0000 BF80", ["faulty", "invalid", -1]],
    [{ wordOrder: "BADC" }, 0, "74C9 F023 807F 0000 3041 0000", ["faulty", "invalid", 11]],
    [{ wordOrder: "ABCD" }, 0, "C974 23F0 0000 0000 4130 0000", ["faulty", 0, 11]],
    [{ floatErrorValue: -12345678 }, 0, "614E CB3C 23F0 C974 0000 4130", ["faulty", "faulty", 11]],
    [{ floatErrorValue: -99.9 }, 0, "CCCD C2C7 0000 C2C6 0000 4130", ["faulty", -99, 11]],
    [{ format: "integer", decimals: 1 }, 1000, "FFFF FFF6 0000", ["faulty", -1, 0]],
    [{ format: "integer", integerErrorValue: -12345 }, 1000, "CFC7 FFFF 0001", ["faulty", -1, 1]],
  ]) {
    it(`plots no error value with ${JSON.stringify(settings)}`, async () => {
      const { node, model } = await startDevice("elog", { ...MEASURES_ONLY, measureCount: 3, ...settings });
      overlay(model, address, hex(data));
      const { observations } = await node.convert({});
      assert.deepEqual(
        observations.map(({ value, quality }) => value ?? quality),
        expected,
      );
    });
  }

  it("gives no reading in a word order that a value shows to be wrong", async () => {
    for (const [data, advice] of [
      ["74C9 F023", /error value in BADC/],
      ["3041 0000", /inversion/],
    ]) {
      const { node, model } = await startDevice("elog");
      overlay(model, 2, hex(data));
      const { code, message } = await node.refuse({});
      assert.equal(code, "WORD_ORDER");
      assert.match(message, advice);
    }
  });

  it("turns the actuators' coils round under fail-safe logic", async () => {
    const { node, model, frames } = await startDevice("elog", { actuatorLogic: "failSafe" });
    await command(node, "setActuator", { actuator: 3, on: true });
    assert.equal(frames.at(-1), formatHex(printed("elog", "switch actuator 3 to 0").request));
    assert.deepEqual(model.coils.slice(1, 3), [true, false]);
    const { payload } = await node.convert({});
    assert.deepEqual([payload.actuator2, payload.actuator3], [false, true]);
  });

  it("names the errors, and says which it has cleared", async () => {
    const { node, model } = await startDevice("elog");
    for (const coil of [1, 9, 15, 16, 24, 37]) model.coils[coil - 1] = true;
    const names = ["readAfterWrite", "coil15", "pageWrite", "slaveEeprom", "cissRequestNotPermitted"];
    assert.equal((await node.convert({})).payload.errors, names.join(", "));
    assert.deepEqual(await command(node, "clearErrors"), { cleared: names });
    const { payload } = await node.convert({});
    assert.deepEqual([payload.errors, payload.actuator1], ["", true]);
  });

  it("gives faulty for a measure that has been switched off", async () => {
    const { node, frames } = await startDevice("elog");
    await command(node, "configureMeasures", { activeMeasures: [2, 32] });
    assert.match(frames.at(-1), /0A FF FF F0 23 74 C9 02 00 00 80/);
    const { observations } = await node.convert({});
    assert.deepEqual([observations[0].quality, observations[1].quality], ["faulty", "good"]);
  });

  describe("its clock", () => {
    it("is in the node's time zone", async () => {
      const { node, frames } = await startDevice("elog", { timezone: "Europe/Rome" });
      await command(node, "setClock", new Date("2026-07-01T22:30:00Z"));
      assert.match(frames.at(-2), /^01 10 07 D0 00 03 06 1A 07 02 00 1E 00/);
      assert.match((await node.convert({})).payload.clock, /^2026-07-01T22:30:0/);
    });

    it("shows its drift, until it is set to this computer's time", async () => {
      const { node, model } = await startDevice("elog");
      model.drift = -90_000;
      assert.ok(Math.abs((await node.convert({})).payload.clockDrift + 90) <= 2);
      assert.ok(Math.abs((await command(node, "setClock")).clockDrift) <= 2);
    });

    it("does not hold up the measures when it shows no date", async () => {
      const { node, model } = await startDevice("elog");
      overlay(model, 2000, hex("1A02 1E00 0000"));
      const { sent, caught } = await node.send({});
      assert.deepEqual(
        [observed(sent[0], "clock").quality, observed(sent[0], "measure1").quality],
        ["invalid", "good"],
      );
      assert.match(caught[0].error.message, /setClock/);
    });

    it("is read back after it is set", async () => {
      const { node, model } = await startDevice("elog");
      overlay(model, 2000, hex("0A06 080A 2803"));
      assert.equal((await node.refuse({ command: "setClock" })).code, "COMMAND_FAILED");
    });
  });

  it("writes nothing on a wrong argument", async () => {
    const { node, frames } = await startDevice("elog");
    for (const [name, payload, code] of [
      ["setActuator", { actuator: 8, on: true }, "OUT_OF_RANGE"],
      ["setActuator", { actuator: 1, on: 0 }, "INVALID_INPUT"],
      ["setActuator", { actuator: 1 }, "INVALID_INPUT"],
      ["setClock", 5, "OUT_OF_RANGE"],
      ["setClock", "2100-01-01T00:00:00Z", "OUT_OF_RANGE"],
      ["setClock", "2026-01-01T00:00:00", "AMBIGUOUS"],
      ["configureMeasures", {}, "INVALID_INPUT"],
      ["configureMeasures", { activeMeasures: [33] }, "OUT_OF_RANGE"],
      ["configureMeasures", { activeMeasures: [1], floatErrorValue: -9999 }, "NOT_ALLOWED"],
    ]) {
      assert.equal((await node.refuse({ command: name, payload })).code, code, JSON.stringify(payload));
    }
    assert.deepEqual(
      frames.filter((frame) => !frame.startsWith("01 2B")),
      [],
    );
  });

  it("refuses a table that uses a number or a name twice", async () => {
    for (const measures of [[...rows(1), { number: 1, name: "other" }], [{ number: 1, name: "clock" }]]) {
      const { node } = await startDevice("elog", { measures });
      assert.match((await node.refuse({})).message, /is used twice/);
    }
  });

  describe("among other devices", () => {
    it("is found by reads alone", async () => {
      const { frames } = await startDevices([
        { id: "logger", type: "elog" },
        { id: "air", type: "e4000", unitId: 2 },
      ]);
      const member = deployedBus("bus").join({ protocol: "Modbus", name: "The test" });
      const find = (id) => probe(new Unit(member, id, { priority: "poll" }), detectors());
      assert.deepEqual(await find(1), { model: "ELog-305", type: "elog" });
      assert.equal((await find(2)).type, "e4000");
      for (const frame of frames) assert.match(frame, /^0[12] (03|04|11|2B)/);
    });

    it("neither reads nor switches another maker's unit", async () => {
      const { node, model, frames } = await startDevice("elog");
      answering(model, 43, () => Buffer.concat([hex("2B 0E 01 01 00 00 01 00 04"), Buffer.from("Acme")]));
      assert.match((await node.refuse({})).message, /identifies as "Acme"/);
      const { code } = await node.refuse({ command: "setActuator", payload: { actuator: 1, on: true } });
      assert.deepEqual([code, frames.filter((frame) => frame.startsWith("01 05"))], ["WRONG_MODEL", []]);
    });

    it("names the node to use for another device of the pack", async () => {
      const { logger } = await startDevices([
        { id: "air", type: "e4000" },
        { id: "logger", type: "elog", ...MEASURES_ONLY, measureCount: 2 },
      ]);
      assert.match((await logger.refuse({})).message, /use the e4000 node/);
    });

    for (const [how, reply, asked] of [
      ["refused", (pdu) => refuse(pdu, 1), 1],
      ["ignored", () => undefined, 3],
    ]) {
      it(`goes on, and says so once, where function 43 is ${how}`, async () => {
        const { node, model, frames } = await startDevice("elog", {}, { timeout: 50 });
        answering(model, 43, reply);
        for (let poll = 0; poll < 5; poll++) assert.equal((await node.convert({})).device.model, "E-Log");
        assert.deepEqual([node.caught.length, frames.filter((frame) => frame.startsWith("01 2B")).length], [1, asked]);
      });
    }
  });

  it("reads and commands pymodbus through a pseudo-terminal", async function () {
    const floats = Array.from({ length: 99 }, (_, index) => [0, 0x4300 + index]).flat();
    floats.splice(0, 4, ...words(hex("999A 419D 23F0 C974")));
    const { bus } = await startPymodbus(this, {
      identity: ["LSI-Lastem - Milan (Italy)", "MLog-009; Serial12345678/7", "02.15.00"],
      units: {
        7: {
          registers: { 0: floats, 1000: [2345, 0xffff], 2000: [0x0a06, 0x080a, 0x2803], 2010: [0, 0, 0, 0, 0] },
          coils: { 0: Array.from({ length: 40 }, (_, address) => Number(address === 2 || address === 16)) },
        },
      },
    });
    const { real, whole } = await startDevices(
      [
        { id: "real", type: "elog", unitId: 7, measureCount: 99 },
        { id: "whole", type: "elog", unitId: 7, ...MEASURES_ONLY, format: "integer", decimals: 2, measureCount: 2 },
      ],
      bus,
    );
    const { payload, device } = await real.convert({});
    assert.deepEqual(
      ["measure1", "measure2", "measure61", "measure99", "actuator3", "errors", "clock"].map((name) => payload[name]),
      [19.7, null, 188, 226, true, "pagesLost", "2010-06-08T10:40:03.000Z"],
    );
    assert.deepEqual([device.model, device.serialNumber, device.simulated], ["MLog-009", "12345678", undefined]);
    assert.deepEqual((await whole.convert({})).payload, { measure1: 23.45, measure2: null });

    assert.deepEqual(await command(real, "clearErrors"), { cleared: ["pagesLost"] });
    await command(real, "setActuator", { actuator: 7, on: true });
    await command(real, "setClock", "2026-03-01T12:00:00Z");
    await command(real, "configureMeasures", { activeMeasures: [1] });
    const after = (await real.convert({})).payload;
    assert.deepEqual([after.errors, after.actuator7, after.clock], ["", true, "2026-03-01T12:00:00.000Z"]);
  });
});
