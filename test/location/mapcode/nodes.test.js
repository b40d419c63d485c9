const assert = require("node:assert/strict");
const { startFlow, startNode } = require("../../support/flow");

const AMSTERDAM = { lat: 52.376514, lon: 4.908542 };
const LAS_VEGAS = "36.115, -115.1731";

describe("mapcode-encode node", () => {
  it("gives the shortest code and lists them all, with no settings", async () => {
    const node = await startNode("mapcode-encode");
    for (const payload of [AMSTERDAM, { type: "Point", coordinates: [4.908542, 52.376514] }, "52.376514, 4.908542"]) {
      const msg = await node.convert({ payload, topic: "kept" });
      assert.equal(msg.payload, "NLD 49.4V");
      assert.deepEqual(msg.mapcodes, ["NLD 49.4V", "NLD G9.VWG", "NLD DL6.H9L", "NLD P25Z.N3Z", "VHXGB.1J9J"]);
      assert.equal(msg.topic, "kept");
    }
  });

  it("keeps to its territory, unless the message names another", async () => {
    const node = await startNode("mapcode-encode", { territory: "US-CA" });
    const { payload, mapcodes } = await node.convert({ payload: LAS_VEGAS });
    assert.deepEqual([payload, mapcodes], ["US-CA F978.JY1", ["US-CA F978.JY1", "US-CA L70X.6V4G"]]);
    assert.equal((await node.convert({ payload: LAS_VEGAS, territory: "nv" })).payload, "US-NV CN.NN");
    assert.equal((await node.refuse({ payload: AMSTERDAM })).code, "OUT_OF_RANGE");
  });

  it("takes precision and alphabet from its settings or the message", async () => {
    const node = await startNode("mapcode-encode", { precision: "2", alphabet: "cyrillic" });
    const payload = { lat: 0, lon: 0 };
    assert.equal((await node.convert({ payload })).payload, "ННННС.Х0КГ-К6");
    assert.equal((await node.convert({ payload, precision: 0, alphabet: "roman" })).payload, "HHHHC.X0KG");
    assert.match((await node.refuse({ payload, precision: 9 })).message, /msg.precision must be/);
    assert.match((await node.refuse({ payload, alphabet: "klingon" })).message, /msg.alphabet must be/);
  });

  it("converts an array item by item", async () => {
    const node = await startNode("mapcode-encode");
    const { payload, mapcodes } = await node.convert({ payload: [AMSTERDAM, "0, 0"] });
    assert.deepEqual(payload, ["NLD 49.4V", "HHHHC.X0KG"]);
    assert.deepEqual(mapcodes[1], ["HHHHC.X0KG"]);
  });

  it("refuses what is not a position", async () => {
    const node = await startNode("mapcode-encode");
    assert.equal((await node.refuse({ payload: { lat: 91, lon: 0 } })).code, "OUT_OF_RANGE");
    for (const payload of ["", { lat: NaN, lon: 0 }, { lat: "", lon: 0 }, null]) {
      assert.equal((await node.refuse({ payload })).code, "INVALID_INPUT");
    }
  });
});

describe("mapcode-decode node", () => {
  it("gives a position that the encoder takes back", async () => {
    const { decoder, encoder } = await startFlow([
      { id: "decoder", type: "mapcode-decode" },
      { id: "encoder", type: "mapcode-encode" },
    ]);
    const msg = await decoder.convert({ payload: ["nld 49.4v", "NV CN.NN"] });
    assert.deepEqual([msg.payload[0].lat, msg.payload[0].lon], [52.376514, 4.908543375]);
    assert.equal(msg.payload[0].geojson.type, "Feature");
    assert.deepEqual((await encoder.convert(msg)).payload, ["NLD 49.4V", "US-NV CN.NN"]);
  });

  it("takes its context from its settings or the message", async () => {
    const node = await startNode("mapcode-decode", { territory: "NLD" });
    assert.equal((await node.convert({ payload: "49.4V" })).payload.name, "NLD 49.4V");
    assert.equal((await node.convert({ payload: "AR 49.4V", territory: "IND" })).payload.name, "IN-AR 49.4V");
  });

  it("sends the candidates of an ambiguous territory to Catch", async () => {
    const error = await (await startNode("mapcode-decode")).refuse({ payload: "AR 49.4V" });
    assert.equal(error.code, "AMBIGUOUS");
    assert.deepEqual(error.cause.candidates, ["IN-AR", "US-AR"]);
  });

  it("refuses every message when its territory is unknown", async () => {
    const error = await (await startNode("mapcode-decode", { territory: "XYZ" })).refuse({ payload: "NLD 49.4V" });
    assert.equal(error.code, "INVALID_SETTING");
    assert.match(error.message, /"XYZ" is not a mapcode territory/);
  });
});
