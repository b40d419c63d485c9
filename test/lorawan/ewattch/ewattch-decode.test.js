const assert = require("node:assert/strict");
const { startFlow, startNode, until } = require("../../support/flow");
const { DEV_EUI, at, bytes, frame, uplink } = require("./support");

const ROOM = bytes("0008003809045E08A802");
const ROOM_VALUES = { temperature: 23.6, humidity: 47, co2: 680 };

describe("ewattch-decode node", () => {
  it("decodes a bare frame in any form, with no settings", async () => {
    const node = await startNode("ewattch-decode");
    for (const payload of [
      ROOM,
      [...ROOM],
      "0008003809045e08a802",
      "00 08 00 38 09 04 5E 08 A8 02",
      "AAgAOAkEXgioAg==",
    ]) {
      assert.deepEqual((await node.convert({ payload })).payload, ROOM_VALUES);
    }
  });

  it("tells base64 from hex by the frame's header", async () => {
    const node = await startNode("ewattch-decode");
    // Each is valid as both. As base64, the first is 00 07 04 6C 46 80 0C 47 1A.
    const { payload } = await node.convert({ payload: "AAcEbEaADEca" });
    assert.deepEqual(payload, { humidity: 54, reactiveEnergy: 0x1a470c80 });
    assert.deepEqual((await node.convert({ payload: "00022202" })).payload, { digitalInput: 0, digitalInputC1: 1 });
  });

  it("sends the readings message for a server's uplink, and passes the rest through", async () => {
    const node = await startNode("ewattch-decode");
    const msg = await node.convert({ ...uplink(ROOM, { fCnt: 42 }), site: "north" });
    assert.deepEqual([msg.topic, msg.payload, msg.site], [DEV_EUI, ROOM_VALUES, "north"]);
    assert.deepEqual(msg.observations[0], {
      source: DEV_EUI,
      name: "temperature",
      value: 23.6,
      unit: "°C",
      time: at(0),
      quality: "good",
    });
    assert.deepEqual([msg.device.fCnt, msg.frame.type, msg.frame.objects.length], [42, "periodic", 3]);
  });

  it("gives each value of a history its own time, and the payload the present one", async () => {
    const node = await startNode("ewattch-decode");
    const { payload, observations } = await node.convert(uplink(frame("78 14 0A 00 3809 D007 9CFF 04 5E")));
    assert.deepEqual(payload, { temperature: 23.6, humidity: 47 });
    assert.deepEqual(
      observations.map(({ value, time }) => `${value} ${time}`),
      [`-1 ${at(-20)}`, `20 ${at(-10)}`, `23.6 ${at(0)}`, `47 ${at(0)}`],
    );
  });

  it("sends a message per value, with the present value of a history last", async () => {
    const node = await startNode("ewattch-decode", { output: "split" });
    const { sent } = await node.send(uplink(frame("78 04 0A 04 5E 50")));
    assert.deepEqual(
      sent.map(({ topic, payload }) => `${topic} ${payload}`),
      [`${DEV_EUI}/humidity 40`, `${DEV_EUI}/humidity 47`],
    );
  });

  it("keeps a device's error code out of the payload", async () => {
    const node = await startNode("ewattch-decode");
    const { payload, observations } = await node.convert({ payload: frame("A8 21") });
    assert.deepEqual(
      [payload, observations[0].quality, observations[0].code],
      [{ analogInput: null }, "faulty", "0x21"],
    );
  });

  it("describes the device from a status frame", async () => {
    const node = await startNode("ewattch-decode");
    const { device, payload } = await node.convert(uplink(bytes("100A00000200010407083C00")));
    assert.deepEqual([device.nodeType, device.firmware, payload.reportPeriod], ["Environnement", "1.0", 600]);
  });

  it("gives an error with the offset, and no reading, for a frame that is cut short", async () => {
    const node = await startNode("ewattch-decode");
    const error = await node.refuse({ payload: frame("04 5E 00 38") });
    assert.deepEqual([error.code, error.cause.offset], ["TRUNCATED", 5]);
  });

  it("sends the values before an unknown object as partial, and gives Catch the offset and code", async () => {
    const node = await startNode("ewattch-decode");
    const { sent, caught } = await node.send({ payload: frame("04 5E 7A 80") });
    assert.deepEqual([sent[0].payload, sent[0].partial, sent[0].frame.partial], [{ humidity: 47 }, true, true]);
    assert.deepEqual([caught[0].error.code, caught[0].error.cause], ["UNKNOWN_CODE", { offset: 4, objectCode: 0x7a }]);
  });

  for (const format of ["bytes", "tts", "chirpstack-v4"]) {
    it(`reads back what ewattch-encode sends as ${format}`, async () => {
      const { writer, reader } = await startFlow([
        { id: "writer", type: "ewattch-encode", format, devEui: DEV_EUI, wires: [["reader"]] },
        { id: "reader", type: "ewattch-decode" },
      ]);
      const command = { command: "relay", socket: 1, channel: 2, state: "auto" };
      await writer.send({ payload: command });
      const { payload, frame: read } = await until(() => reader.sent[0]);
      assert.deepEqual([payload, read.commands], [{ relayCommandS1C2: "auto" }, [command]]);
    });
  }
});
