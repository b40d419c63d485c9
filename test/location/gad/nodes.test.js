const assert = require("node:assert/strict");
const { startFlow, startNode } = require("../../support/flow");

/** 45° N, 90° W, within 1 m. */
const CIRCLE = "10400000c0000001";

describe("gad-decode node", () => {
  it("reads bytes in any form, with no settings", async () => {
    const node = await startNode("gad-decode");
    const bytes = Buffer.from(CIRCLE, "hex");
    for (const payload of [bytes, [...bytes], "10 40 00 00 C0 00 00 01", bytes.toString("base64")]) {
      const { geojson, ...fields } = (await node.convert({ payload })).payload;
      assert.deepEqual(fields, { name: CIRCLE, shape: "circle", lat: 45, lon: -90, uncertainty: 1 });
      assert.equal(geojson.type, "Feature");
    }
  });

  it("converts an array item by item, and names the item at fault", async () => {
    const node = await startNode("gad-decode", { outline: false });
    const { payload } = await node.convert({ payload: [CIRCLE, [0, 0, 0, 0, 0, 0, 0]] });
    assert.deepEqual(payload, [
      { name: CIRCLE, shape: "circle", lat: 45, lon: -90, uncertainty: 1 },
      { name: "00000000000000", shape: "point", lat: 0, lon: 0 },
    ]);
    assert.match((await node.refuse({ payload: [CIRCLE, "20"] })).message, /Item 1: .*reserved/);
  });

  it("reads a velocity", async () => {
    const node = await startNode("gad-decode", { kind: "velocity" });
    assert.deepEqual((await node.convert({ payload: "330e00320405ff" })).payload, {
      shape: "horizontal-vertical-uncertainty",
      bearing: 270,
      horizontalSpeed: 50,
      verticalSpeed: -4,
      horizontalUncertainty: 5,
      verticalUncertainty: null,
    });
  });
});

describe("gad-encode node", () => {
  it("writes a Buffer by default, or text", async () => {
    const payload = { lat: 45, lon: -90, uncertainty: 0.2 };
    const bytes = Buffer.from(CIRCLE, "hex");
    for (const [format, expected] of [
      [undefined, bytes],
      ["hex", CIRCLE],
      ["base64", bytes.toString("base64")],
    ]) {
      const msg = await (await startNode("gad-encode", { format })).convert({ payload });
      assert.deepEqual([msg.payload, msg.warnings], [expected, undefined]);
    }
  });

  it("writes the part of a fix that its kind names", async () => {
    const payload = { lat: 45, lon: -90, bearing: 90, horizontalSpeed: 16 };
    for (const [kind, expected] of Object.entries({ area: "00400000c00000", velocity: "005a0010" })) {
      const node = await startNode("gad-encode", { kind, format: "hex" });
      assert.equal((await node.convert({ payload })).payload, expected);
    }
  });

  it("says when a value took the top code", async () => {
    const node = await startNode("gad-encode");
    assert.match((await node.convert({ payload: { lat: 0, lon: 0, alt: 4e4 } })).warnings[0], /alt .* 32767 m or more/);
  });

  it("gives back what its twin decoded, with a doubled orientation", async () => {
    const { decoder, encoder } = await startFlow([
      { id: "decoder", type: "gad-decode", doubledOrientation: true },
      { id: "encoder", type: "gad-encode", doubledOrientation: true, format: "hex" },
    ]);
    const { payload } = await decoder.convert({ payload: "30400000c0000014102d44" });
    assert.equal(payload.orientation, 90);
    assert.equal((await encoder.convert({ payload })).payload, "30400000c0000014102d44");
  });

  it("exchanges positions with another format's node", async () => {
    const { geohash, decoder, encoder } = await startFlow([
      { id: "geohash", type: "cta-geohash", length: 5 },
      { id: "decoder", type: "gad-decode" },
      { id: "encoder", type: "gad-encode", format: "hex" },
    ]);
    assert.equal((await geohash.convert(await decoder.convert({ payload: CIRCLE }))).payload, "f0000");
    assert.equal((await encoder.convert(await geohash.convert({ payload: "s" }))).payload, "00200000100000");
  });
});
