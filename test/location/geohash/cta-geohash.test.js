const assert = require("node:assert/strict");
const { startFlow, startNode } = require("../../support/flow");

const PARIS = { lat: 48.856667, lon: 2.352222 };
const BOX = { south: 48.835707, west: 2.284042, north: 48.89858, east: 2.391896 };

const start = (settings) => startNode("cta-geohash", settings);
const run = async (settings, payload, more) => (await (await start(settings)).convert({ payload, ...more })).payload;

describe("cta-geohash node", () => {
  it("converts both ways with no settings, item by item", async () => {
    const forms = [PARIS, "48.856667, 2.352222", { type: "Point", coordinates: [2.352222, 48.856667] }, "0,0"];
    assert.deepEqual(await run({}, forms), ["u09tvw0fd", "u09tvw0fd", "u09tvw0fd", "s00000000"]);
    const { geojson, ...cell } = await run({}, " S\n");
    assert.deepEqual(cell, { name: "s", lat: 22.5, lon: 22.5, bounds: { south: 0, west: 0, north: 45, east: 45 } });
    assert.equal(JSON.stringify(geojson.geometry.coordinates), "[[[0,0],[45,0],[45,45],[0,45],[0,0]]]");
    assert.equal((await run({}, "97531")).name, "97531");
    assert.equal(await run({}, await run({}, "u09tvw0fd")), "u09tvw0fd");
  });

  it("takes a length, a precision or a cell size, and the message's length before all", async () => {
    assert.equal(await run({ length: 4 }, PARIS), "u09t");
    assert.equal(await run({ precision: 0.03 }, PARIS), "u09tv");
    assert.equal(await run({ precision: 100, precisionUnit: "metres" }, PARIS), "u09tvw0");
    assert.equal(await run({ latRange: 1 }, PARIS), "u09");
    assert.equal(await run({ precision: 0.03 }, PARIS, { length: 2 }), "u0");
  });

  it("refuses bad input and settings that clash", async () => {
    for (const [settings, msg, code] of [
      [{}, { payload: "" }, "INVALID_INPUT"],
      [{}, { payload: { lat: 91, lon: 0 } }, "OUT_OF_RANGE"],
      [{}, { payload: [2, 48] }, "INVALID_INPUT"],
      [{}, { payload: PARIS, length: 0 }, "INVALID_INPUT"],
      [{}, { payload: { crs: 4267, geohash: "u09" } }, "UNSUPPORTED"],
      [{ precision: 1, latRange: 1 }, { payload: PARIS }, "INVALID_SETTING"],
      [{ operation: "pack", crs: "NAD27" }, { payload: PARIS }, "INVALID_SETTING"],
      [{ operation: "pack", crs: "4326" }, { payload: { crs: 4267, geohash: "u09" } }, "AMBIGUOUS"],
      [{ operation: "pack", crs: "4267" }, { payload: PARIS }, "UNSUPPORTED"],
      [{ operation: "contains", region: "u09, oil" }, { payload: PARIS }, "INVALID_SETTING"],
      [{ operation: "contains" }, { payload: PARIS }, "INVALID_INPUT"],
      [{ operation: "contains", region: "u09" }, { payload: PARIS, region: "" }, "INVALID_INPUT"],
      [{ operation: "cover" }, { payload: PARIS }, "INVALID_INPUT"],
    ]) {
      assert.equal((await (await start(settings)).refuse(msg)).code, code, JSON.stringify([settings, msg]));
    }
  });

  it("finds the neighbours of a geohash or a position", async () => {
    const expected = { n: "u", ne: "v", e: "t", se: "m", s: "k", sw: "7", w: "e", nw: "g" };
    assert.deepEqual(await run({ operation: "neighbours", length: 1 }, ["s", "1, 1"]), [expected, expected]);
  });

  it("reads a box in any form", async () => {
    const { south, west, north, east } = BOX;
    const geometry = {
      type: "Polygon",
      coordinates: [
        [
          [west, south],
          [east, south],
          [east, north],
          [west, south],
        ],
      ],
    };
    const corners = [
      { lat: south, lon: west },
      { lat: north, lon: east },
    ];
    const forms = [
      BOX,
      { bounds: BOX },
      { bbox: [west, south, east, north] },
      corners,
      geometry,
      { geojson: { geometry } },
    ];
    assert.deepEqual(await run({ operation: "enclose" }, forms), Array(6).fill("u09"));
    assert.deepEqual(await run({ operation: "cover", maxCells: 2 }, corners), ["u09t", "u09w"]);
  });

  it("covers a decoded area that lies across the antimeridian", async () => {
    const { gad, cover } = await startFlow([
      { id: "gad", type: "gad-decode" },
      { id: "cover", type: "cta-geohash", operation: "cover", length: 1 },
    ]);
    assert.deepEqual((await cover.convert(await gad.convert({ payload: "1010000080000028" }))).payload, ["8", "x"]);
  });

  it("tests points against the saved geofence, or the message's", async () => {
    const node = await start({ operation: "contains", region: "tech,\nU09TV", target: "inside" });
    const { payload, inside, match } = await node.convert({ payload: [PARIS, "neptune"] });
    assert.deepEqual([payload[0], inside, match], [PARIS, [true, false], ["u09tv", null]]);
    for (const region of ["nep s", ["nep"], { geohash: "nep" }, Buffer.from("d869636e6570", "hex")]) {
      assert.deepEqual((await node.convert({ payload: [PARIS, "neptune"], region })).inside, [false, true]);
    }
    const msg = { payload: PARIS, region: ["tech"] };
    assert.equal((await node.convert(msg)).inside, false);
    msg.region.push("u0");
    assert.equal((await node.convert(msg)).inside, true);
  });

  it("writes and reads CBOR and claims, and converts them to cells", async () => {
    for (const [settings, packed] of [
      [{}, Buffer.from("d869826175617a", "hex")],
      [{ container: "cwt" }, Buffer.from("a119011a826175617a", "hex")],
      [{ container: "cwt", valueOnly: true }, Buffer.from("826175617a", "hex")],
      [{ container: "jwt" }, { geohash: ["u", "z"] }],
    ]) {
      assert.deepEqual(await run({ ...settings, operation: "pack", length: 1 }, [PARIS, "Z"]), packed);
      assert.deepEqual(await run({ ...settings, operation: "unpack" }, packed), ["u", "z"]);
      assert.deepEqual(
        (await run({}, packed)).map(({ name }) => name),
        ["u", "z"],
      );
    }
    assert.equal((await run({ operation: "pack", crs: "EPSG:4267" }, "u")).toString("hex"), "d90117821910abd8696175");
    assert.equal(await run({ operation: "unpack" }, "2GlhdQ=="), "u");
    assert.equal(await run({ operation: "unpack" }, [0xd8, 0x69, 0x61, 0x75]), "u");
  });
});
