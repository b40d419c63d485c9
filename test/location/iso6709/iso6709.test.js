const assert = require("node:assert/strict");
const { startNode } = require("../../support/flow");

describe("iso6709 node", () => {
  it("writes a position in any shape, with no settings", async () => {
    const node = await startNode("iso6709");
    for (const payload of [{ lat: 0, lng: "2.295" }, { type: "Point", coordinates: [2.295, 0] }, "0, 2.295"]) {
      assert.equal((await node.convert({ payload })).payload, "+00.0000000+002.2950000CRS2d<EPSG:4326>/");
    }
  });

  it("reads an array of every form, to positions that write back", async () => {
    const node = await startNode("iso6709", { form: "legacy", notation: "minutes", decimals: "0" });
    const texts = ["+48.5+002.25/", "+002.25+48.5CRS2d<OGC:CRS84>/", "48.5°N 2.25°E <WGS 84>", "48 30 N 2 15 E"];
    const { payload } = await node.convert({ payload: texts });
    assert.deepEqual(
      payload.map(({ name, lat, lon }) => ({ name, lat, lon })),
      texts.map((name) => ({ name, lat: 48.5, lon: 2.25 })),
    );
    assert.deepEqual((await node.convert({ payload })).payload, Array(4).fill("+4830+00215/"));
  });

  it("sends bad input to Catch", async () => {
    const node = await startNode("iso6709");
    assert.equal((await node.refuse({ payload: "+91+000/" })).code, "OUT_OF_RANGE");
    assert.equal((await node.refuse({ payload: "" })).code, "MALFORMED");
    assert.equal((await node.refuse({ payload: 48 })).code, "INVALID_INPUT");
  });

  it("does not start with a CRS that a position cannot be written in", async () => {
    const node = await startNode("iso6709", { crs: "EPSG:27700" });
    assert.match((await node.refuse({ payload: "+48+002/" })).message, /EPSG:27700/);
  });

  it("does not take degrees and minutes that are run together for degrees", async () => {
    const node = await startNode("iso6709");
    for (const payload of ["0030.5N 00045.5E", "N0030,5 E00045,5"]) {
      assert.equal((await node.refuse({ payload })).code, "AMBIGUOUS");
    }
    assert.equal((await node.convert({ payload: "05.5N 002.25E" })).payload.lon, 2.25);
  });
});
