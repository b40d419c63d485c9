const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { decode, encode, loadGrid, readGrid, write } = require("../../../dist/nodes/location/fips70");
const { scratchFolder, startNode } = require("../../support/flow");
const { fuzz, seeded } = require("../../support/fuzz");
const { assertNear, cs2cs, ctable, latLonOf, ntv2 } = require("./support");

const wavy = (lat, lon) => [0.3 + Math.sin(3 * lat + lon), 1.5 + Math.cos(2 * lon - lat)];
const COARSE = { south: 40, north: 42, west: -75, east: -72, step: 0.5, shift: wavy };
const FINE = { south: 40.5, north: 41, west: -73.5, east: -73, step: 0.125, shift: wavy };
const ALEUTIANS = { south: 51, north: 54, west: -188, east: -174, step: 1, shift: wavy };
const EVEN = { ...COARSE, shift: () => [3.6, 7.2] };

function saved(bytes) {
  const file = path.join(scratchFolder(), "shifts.gsb");
  fs.writeFileSync(file, bytes);
  return file;
}

describe("FIPS 70 grid files", () => {
  for (const [title, bytes, zone, [south, west, span]] of [
    ["an NTv2 file with a finer sub-grid", ntv2([COARSE, FINE]), "3104", [40.4, -73.7, 0.8]],
    ["a big-endian NTv2 file", ntv2([COARSE], { bigEndian: true }), "3104", [40.4, -73.7, 0.8]],
    ["a CTable V2 file", ctable(COARSE), "3104", [40.4, -73.7, 0.8]],
    ["a grid that runs past 180° W", ntv2([ALEUTIANS]), "5010", [52, 173, 1]],
  ]) {
    it(`shifts as cs2cs does by ${title}, both ways`, function () {
      const file = saved(bytes);
      const options = { system: "spcs", zone, grid: loadGrid(file) };
      const random = seeded();
      const records = Array.from({ length: 50 }, () =>
        encode({ lat: south + span * random(), lon: west + span * random() }, { ...options, datum: "native" }),
      );
      const native = records.map((record) => latLonOf(decode(record, { datum: "native" })).reverse());
      const old = ["+proj=longlat", "+ellps=clrk66", `+nadgrids=${file}`];
      const expected = cs2cs(this, [...old, "+to", "+proj=longlat", "+datum=WGS84"], native);
      for (const [index, [lon, lat]] of expected.entries()) {
        const found = decode(records[index], options);
        assertNear(latLonOf(found), [lat, lon], 1e-9, records[index]);
        assert.deepEqual(found.datumShift, { datum: "NAD27", method: "grid", accuracy: 5 });
        assert.equal(encode({ lat, lon }, options), records[index]);
      }
    });
  }

  it("shifts on the corners of a grid, and says when a point is outside it", () => {
    const grid = readGrid(ntv2([EVEN]));
    assertNear(latLonOf(grid.toWgs84({ lat: 42, lon: -75 })), [42.001, -74.998], 1e-9, "north-west");
    assertNear(latLonOf(grid.toWgs84({ lat: 40, lon: -72 })), [40.001, -71.998], 1e-9, "south-east");
    assert.equal(write({ lat: 43, lon: -74 }, { system: "spcs", zone: "3101", grid }).datumShift.method, "EPSG:1173");
  });

  it("works in a flow, and is read afresh on each deploy", async () => {
    const payload = "NY,3104,2000000.00,0100000.00";
    const gridFile = saved(ntv2([EVEN]));
    const first = await (await startNode("fips70", { gridFile, gridAccuracy: 2 })).convert({ payload });
    // The record is the zone's origin, 40.5° N and 74° W.
    assertNear(latLonOf(first.payload), [40.501, -73.998], 1e-9, "first");
    assert.deepEqual(first.payload.datumShift, { datum: "NAD27", method: "grid", accuracy: 2 });

    fs.writeFileSync(gridFile, ntv2([{ ...EVEN, shift: () => [-3.6, 0] }]));
    const second = await (await startNode("fips70", { gridFile })).convert({ payload });
    assertNear(latLonOf(second.payload), [40.499, -74], 1e-9, "second");
  });

  it("stops a node whose file is missing, in place of shifting less well", async () => {
    const node = await startNode("fips70", { gridFile: path.join(scratchFolder(), "absent.gsb") });
    assert.match((await node.refuse({ payload: "NY,3104,2000000,0100000" })).message, /Cannot read the grid file/);
  });

  it("refuses a file that is cut short, too large, of another kind or for another datum", () => {
    assert.throws(() => readGrid(ntv2([COARSE]).subarray(0, 500)), { code: "TRUNCATED" });
    assert.throws(() => readGrid(ctable(COARSE).subarray(0, 200)), { code: "TRUNCATED" });
    assert.throws(() => readGrid(Buffer.from("II*\0")), { code: "UNSUPPORTED", message: /GeoTIFF/ });
    assert.throws(() => readGrid(ntv2([COARSE], { fromAxis: 6377397.155 })), { message: /Clarke 1866/ });
    assert.throws(() => loadGrid(scratchFolder()), { code: "READ_FAILED" });
    const large = saved("");
    fs.truncateSync(large, 64 * 2 ** 20 + 1);
    assert.throws(() => loadGrid(large), { code: "LIMIT_EXCEEDED" });
    const holed = readGrid(ntv2([{ ...COARSE, shift: () => [NaN, 0] }]));
    assert.throws(() => holed.toWgs84({ lat: 41, lon: -73 }), { code: "MALFORMED" });
  });

  it("gives a finite position or one of our errors for a damaged file", async () => {
    await fuzz([ntv2([COARSE, FINE]), ctable(COARSE)], (bytes) => {
      const { lat, lon } = decode("NY,3104,2225295.38,0224329.17", { grid: readGrid(bytes) });
      assertNear([lat, lon], [40.84, -73.19], 0.11, "damaged");
    });
  });
});
