const assert = require("node:assert/strict");
const { startNode } = require("../../support/flow");

describe("digipin node", () => {
  it("encodes a position in any form, with no settings", async () => {
    const node = await startNode("digipin");
    for (const payload of [
      { lat: 28.622788, lon: 77.213033 },
      { latitude: "28.622788", lng: "77.213033" },
      { type: "Point", coordinates: [77.213033, 28.622788] },
      "28.622788, 77.213033",
    ]) {
      assert.equal((await node.convert({ payload })).payload, "39J49LL8T4");
    }
  });

  it("decodes a code as people type it, to a position that encodes back", async () => {
    const node = await startNode("digipin");
    const { payload } = await node.convert({ payload: " 39j-49l l8t4\n" });
    assert.equal(payload.name, "39J49LL8T4");
    assert.equal(payload.geojson.type, "Feature");
    assert.equal((await node.convert({ payload })).payload, "39J49LL8T4");
  });

  it("takes its length from the message, and its grouping from the settings", async () => {
    const node = await startNode("digipin", { grouping: "3-3-4" });
    assert.equal((await node.convert({ payload: "28.622788, 77.213033", length: 6 })).payload, "39J-49L");
  });

  it("does not take a position in whole degrees for a code", async () => {
    const node = await startNode("digipin");
    for (const payload of ["23 78", "-33 78", "28 -77"])
      assert.equal((await node.refuse({ payload })).code, "AMBIGUOUS");
    for (const payload of ["39 49", "23-78", "2378", "237 8"]) {
      assert.equal((await node.convert({ payload })).payload.name, payload.replace(/\D/, ""));
    }
  });

  it("says when a position is outside the grid", async () => {
    const node = await startNode("digipin");
    const error = await node.refuse({ payload: { lat: 48.85, lon: 2.35 } });
    assert.equal(error.code, "OUT_OF_RANGE");
    assert.match(error.message, /outside the DIGIPIN bounding box/);
  });
});
