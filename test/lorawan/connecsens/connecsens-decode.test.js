const assert = require("node:assert/strict");
const { startNode } = require("../../support/flow");
const { cases } = require("../common/fixtures/envelopes.json");

const AIR = "C18200917A19270FA2010B2346A9422502774A0583";
const AIR_VALUES = {
  batteryVoltage: 4.18,
  batteryLow: false,
  ch1Temperature: -5.3,
  ch1TemperatureAlarmLow: true,
  ch1TemperatureAlarmHigh: false,
  ch1Humidity: 65.5,
};
const HUMIDITY = "C1090564";
const DEV_EUI = "00112233AABBCCDD";

/** A server's message from the fixtures, as JSON, with another frame in it. */
function uplink(id, hex) {
  return JSON.stringify(cases.find((entry) => entry.id === id).message)
    .replace("AAgAOAkEXgioAg==", Buffer.from(hex, "hex").toString("base64"))
    .replace(/0008003809045e08a802/i, hex);
}

const start = (settings) => startNode("connecsens-decode", settings);

describe("connecsens-decode node", () => {
  it("decodes every server's uplink, with no settings", async () => {
    const node = await start();
    for (const { id, expected } of cases.filter(({ kind }) => kind === "uplink")) {
      const msg = await node.convert({ payload: Buffer.from(uplink(id, AIR)), topic: "up", kept: 1 });
      assert.deepEqual([msg.topic, msg.payload, msg.kept, msg.partial], [DEV_EUI, AIR_VALUES, 1, undefined], id);
      const { devEui, fPort, fCnt, receivedAt, channels } = msg.device;
      assert.deepEqual([devEui, fPort, fCnt, receivedAt], [DEV_EUI, 3, 42, expected.receivedAt]);
      assert.equal(channels[1].sensorType, "SHT35");
      assert.equal(msg.frame.channels.length, 2);
      assert.deepEqual(msg.observations[2], {
        source: DEV_EUI,
        name: "ch1Temperature",
        value: -5.3,
        unit: "°C",
        time: "2020-10-14T09:00:01.000Z",
        quality: "good",
      });
    }
  });

  it("passes over events and downlinks, and says why in its status", async () => {
    const node = await start();
    for (const { message, expected } of cases.filter(({ kind }) => kind !== "uplink")) {
      const { sent, caught, error } = await node.send({ payload: message });
      assert.deepEqual([sent, caught, error], [[], [], undefined]);
      assert.equal(node.statuses.at(-1).text, expected.reason ?? "downlink");
    }
  });

  it("warns once that uplinks are encrypted", async () => {
    const node = await start();
    const warnings = [];
    node.node.warn = (text) => warnings.push(text);
    for (let count = 0; count < 2; count++) await node.send({ payload: uplink("loriot-encrypted", AIR) });
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /encrypted/);
  });

  it("passes over other ports when it is given one", async () => {
    const node = await start({ fPort: 2 });
    assert.deepEqual((await node.send({ payload: uplink("loriot", AIR) })).sent, []);
    assert.equal(node.statuses.at(-1).text, "port 3");
    assert.deepEqual((await node.convert({ payload: AIR, fPort: 2 })).payload, AIR_VALUES);
  });

  it("takes a bare frame in any form, or only in the encoding that is set", async () => {
    const bytes = Buffer.from(AIR, "hex");
    let node = await start();
    for (const payload of [bytes, [...bytes], AIR.toLowerCase(), bytes.toString("base64")]) {
      assert.deepEqual((await node.convert({ payload })).payload, AIR_VALUES);
    }
    node = await start({ encoding: "hex" });
    assert.equal((await node.refuse({ payload: bytes.toString("base64") })).code, "INVALID_INPUT");
  });

  it("names the source of a bare frame by its DevEUI, its topic, the node or the format", async () => {
    assert.equal((await (await start()).convert({ payload: AIR })).topic, "connecsens");
    const node = await start({ name: "meadow" });
    assert.equal((await node.convert({ payload: AIR, topic: "" })).topic, "meadow");
    assert.equal((await node.convert({ payload: AIR, topic: "mast/2" })).topic, "mast/2");
    const particulars = { devEui: "00-11-22-33-aa-bb-cc-dd", fCnt: 7, receivedAt: "2025-03-04T11:00:00+01:00" };
    const msg = await node.convert({ payload: HUMIDITY, topic: "mast/2", ...particulars });
    assert.deepEqual(msg.device, { devEui: DEV_EUI, fCnt: 7, receivedAt: "2025-03-04T10:00:00.000Z" });
    assert.deepEqual([msg.topic, msg.observations[0].time], [DEV_EUI, "2025-03-04T10:00:00.000Z"]);
  });

  it("gives the offset and no reading for a frame that is cut short", async () => {
    const error = await (await start()).refuse({ payload: uplink("tts-v3", AIR.slice(0, -2)) });
    assert.deepEqual([error.code, error.cause], ["TRUNCATED", { offset: 20 }]);
  });

  it("sends the values before an unknown type, and Catch gets the message as it came", async () => {
    const payload = `${AIR}112D3B05`;
    const { sent, caught } = await (await start()).send({ payload, topic: "mast" });
    assert.deepEqual(
      sent.map((msg) => [msg.payload, msg.partial, msg.frame.partial]),
      [[AIR_VALUES, true, true]],
    );
    assert.deepEqual(
      caught.map((msg) => [msg.payload, msg.observations, msg.error.code, msg.error.cause]),
      [[payload, undefined, "UNKNOWN_CODE", { offset: 22, objectCode: 0x2d, channel: 2 }]],
    );
  });

  it("sends nothing when no value comes before an unknown type", async () => {
    assert.equal((await (await start()).refuse({ payload: "C1092D3B05" })).code, "UNKNOWN_CODE");
  });

  it("sends one message per value, null for an error value", async () => {
    const { sent } = await (await start({ output: "split" })).send({ payload: uplink("aws", "C10A056403FF") });
    assert.deepEqual(
      sent.map(({ topic, payload }) => [topic, payload]),
      [
        [`${DEV_EUI}/ch1Humidity`, 50],
        [`${DEV_EUI}/ch1Temperature`, null],
      ],
    );
  });

  it("reads and writes the properties that are set", async () => {
    const node = await start({ property: "lora.frame", target: "values" });
    const msg = await node.convert({ payload: "kept", lora: { frame: HUMIDITY } });
    assert.deepEqual([msg.payload, msg.values], ["kept", { ch1Humidity: 50 }]);
  });

  it("names channels for all devices, and otherwise for one", async () => {
    const channels = [
      { channel: 1, name: "cellar", devEui: "00:11:22:33:aa:bb:cc:dd" },
      { channel: 1, name: "air" },
      { channel: "2", name: "pond" },
    ];
    const node = await start({ channels });
    const both = `${HUMIDITY}110502`;
    assert.deepEqual((await node.convert({ payload: both })).payload, { airHumidity: 50, pondHumidity: 1 });
    const { payload } = await node.convert({ payload: uplink("helium", both) });
    assert.deepEqual(payload, { cellarHumidity: 50, pondHumidity: 1 });
  });

  it("does not start with a channel that is named twice", async () => {
    const node = await start({ channels: ["a", "b"].map((name) => ({ channel: 1, name })) });
    assert.match((await node.refuse({ payload: AIR })).message, /Channel 1 of all devices is named twice/);
  });

  it("knows the user's sensor types, by name or by hash", async () => {
    // The first hash is from the imurmurhash package.
    const node = await start({ sensorTypes: [{ name: "PiezoProbe" }, { name: "Snow gauge", hash: "0000abcd" }] });
    const { device } = await node.convert({ payload: "C1 09 23 E6358C0D 11 23 CDAB0000" });
    assert.deepEqual([device.channels[1].sensorType, device.channels[2].sensorType], ["PiezoProbe", "Snow gauge"]);
  });
});
