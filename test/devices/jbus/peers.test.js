const assert = require("node:assert/strict");
const fs = require("node:fs");
const helper = require("node-red-node-test-helper");
const { deployedBus } = require("../../../dist/nodes/bus/buses");
const { detectors } = require("../../../dist/nodes/bus/poll-node");
const { probe } = require("../../../dist/nodes/bus/polling/recognise");
const { Unit } = require("../../../dist/nodes/bus/unit");
const { detectAnalyzer } = require("../../../dist/nodes/devices/jbus-analyzer/analyzer");
const { command, hex, startDevices } = require("../../support/devices");
const { startPymodbus, words } = require("../../support/pymodbus");
const { LINE, slot, startRig } = require("./rig");

const TYPE = "jbus-analyzer";
const unitOnBus = (id) =>
  new Unit(deployedBus("bus").join({ protocol: "Modbus", name: "The test" }), id, { priority: "poll" });

describe("jbus-analyzer against pymodbus", () => {
  function memory() {
    const bytes = Buffer.alloc(2 * 0x151);
    bytes.write(`${"INERIS".padEnd(20)}PROTO_SE  123       ${"1.00".padEnd(20)}23061997152000`);
    bytes.set(hex("40200000"), 2 * 0x25);
    bytes.set(hex("00006500"), 2 * 0xb3);
    bytes.set(hex("4120 419D999A 4320 43C80000"), 2 * 0xbb);
    return bytes;
  }

  it("reads the map and the history, sets the clock and sends a command on a pseudo-terminal", async function () {
    const history = Buffer.concat(Array.from({ length: 384 }, (_, age) => slot("A", age + 0.5)));
    const units = { 200: { registers: { 0: words(Buffer.concat([memory(), history])) } } };
    const { bus } = await startPymodbus(this, { units });
    const common = { type: TYPE, unitId: 200, timezone: "Europe/Paris" };
    const { node, archive } = await startDevices(
      [
        { id: "node", ...common, readParameters: true, readFunction: "4", runTimeout: 1 },
        { id: "archive", ...common, mode: "quarterHours", backfill: 1 },
      ],
      bus,
    );

    const { payload, device } = await node.convert({});
    assert.deepEqual([device.model, device.simulated], ["PROTO_SE", undefined]);
    assert.deepEqual(
      [payload.measure1, payload.measure2, payload.parameter1, payload.alarms, payload.clock],
      [19.7, null, 2.5, "alarm17, alarm19, alarm22, alarm23", "1997-06-23T13:20:00.000Z"],
    );

    const { observations } = await node.convert({ command: "history", payload: { measure: 1, count: 384 } });
    assert.deepEqual(
      observations.map(({ value, time }) => [value, Date.parse(time)]).reverse(),
      Array.from({ length: 384 }, (_, age) => [age + 0.5, Date.parse("1997-06-23T13:15:00Z") - age * 900_000]),
    );

    // pymodbus refuses the history of measure 2, so that one comes live.
    const { sent } = await archive.send({});
    assert.deepEqual(
      sent.map((msg) => msg.payload.measure1),
      [3.5, 2.5, 1.5, 0.5, undefined],
    );
    assert.equal(sent[4].observations[0].value, 400);

    assert.equal((await command(node, "setClock", "2001-03-14T09:05:07Z")).clock, "2001-03-14T09:05:07.000Z");
    // pymodbus only stores the bit, and never takes it up.
    const start = { command: "run", payload: { number: 17, parameters: [0.75] } };
    assert.match((await node.refuse(start)).message, /not seen to end/);
    assert.match((await node.refuse(start)).message, /command 17 is still waiting/);
  });
});

describe("jbus-analyzer in the editor", () => {
  it("is found by reads alone, and takes no other device for an analyzer", async () => {
    const types = [TYPE, "e4000", "mido3d", "der3"];
    const nodes = types.map((type, index) => ({ id: type, type, unitId: index + 1 }));
    const { frames } = await startDevices(nodes, { timeout: 100 });
    assert.deepEqual(await probe(unitOnBus(1), detectors()), { type: TYPE, model: "FIELDSTATION NOX-O3 SIM" });
    for (const id of [2, 3, 4]) assert.equal(await detectAnalyzer(unitOnBus(id)).catch(() => undefined), undefined);
    assert.deepEqual(
      frames.filter((frame) => !/^.. (03|04|11|2B)/.test(frame)),
      [],
    );
  });

  it("is found if it has function 4 alone", async () => {
    const { analyzer } = await startRig();
    const answer = analyzer.answer.bind(analyzer);
    analyzer.answer = (pdu) => (pdu[0] === 3 ? Buffer.of(0x83, 1) : answer(pdu));
    assert.equal(await detectAnalyzer(unitOnBus(1)), "INERIS PROTO_SE");
  });

  it("gives live values for Read now in any mode, and keeps nothing", async () => {
    const { userDir, poll } = await startRig({ mode: "quarterHours" });
    const settings = { bus: "bus", mode: "quarterHours" };
    const bus = { transport: "simulator", ...LINE };
    const { body } = await helper
      .request()
      .post("/fieldstation/jbus-analyzer/read")
      .send({ id: "node", settings, bus });
    assert.deepEqual([body.observations[0].value, body.observations[0].start], [1, undefined]);
    assert.deepEqual(fs.readdirSync(userDir), []);
    assert.equal((await poll()).observations.length, 1);
  });
});
