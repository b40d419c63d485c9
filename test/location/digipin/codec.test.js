const assert = require("node:assert/strict");
const fc = require("fast-check");
const { decode, encode } = require("../../../dist/nodes/location/digipin");
const { fuzz } = require("../../support/fuzz");
const { cases } = require("./fixtures/india-post.json");

const inIndia = fc.record({
  lat: fc.double({ min: 2.5, max: 38.5, noNaN: true }),
  lon: fc.double({ min: 63.5, max: 99.5, noNaN: true }),
});

describe("DIGIPIN", () => {
  it("gives India Post's code and centre for each of its vectors", () => {
    for (const { lat, lon, code, centerLat, centerLon } of cases.filter(({ error }) => !error)) {
      assert.equal(encode(lat, lon), code);
      const centre = decode(code);
      assert.ok(Math.abs(centre.lat - centerLat) <= 5.1e-7 && Math.abs(centre.lon - centerLon) <= 5.1e-7, code);
    }
  });

  it("refuses what India Post refuses", () => {
    for (const { lat, lon, code } of cases.filter(({ error }) => error)) {
      if (code === undefined) assert.throws(() => encode(lat, lon), { code: "OUT_OF_RANGE", message: /bounding box/ });
      else assert.throws(() => decode(code), { name: "FieldstationError" });
    }
  });

  it("puts a point on a grid line in the cell to its north-east, but not past the grid's edge (3.4)", () => {
    assert.equal(encode(20.5, 81.5, { length: 1 }), "2");
    assert.equal(encode(20.499999999999996, 81.49999999999999, { length: 1 }), "4");
    assert.equal(encode(38.5, 99.5, { length: 1 }), "8");
  });

  it("writes both groupings, of short codes too", () => {
    assert.equal(encode(28.622788, 77.213033, { grouping: "3-3-4" }), "39J-49L-L8T4");
    assert.equal(encode(28.622788, 77.213033, { grouping: "3-4-3" }), "39J 49LL 8T4");
    assert.equal(encode(28.622788, 77.213033, { grouping: "3-3-4", length: 6 }), "39J-49L");
  });

  it("reads a short code as an area of the size in Table 1", () => {
    assert.deepEqual(decode("3").bounds, { south: 20.5, west: 72.5, north: 29.5, east: 81.5 });
    assert.equal(decode("39").bounds.north - decode("39").bounds.south, 2.25);
  });

  it("reads nine characters only when told to expect nine", () => {
    assert.throws(() => decode("39J49LL8T"), { code: "AMBIGUOUS" });
    assert.equal(decode("39J49LL8T", { length: 9 }).name, "39J49LL8T");
  });

  it("reads damaged text as a cell whose centre has that code, or refuses it", () =>
    fuzz(["39J49LL8T4", "39j-49l-l8t4", "4P3 JK85 2C9", "39J49L", "T"], (text) => {
      const { name, lat, lon } = decode(text);
      assert.equal(name, text.replace(/[\s-]/g, "").toUpperCase());
      assert.equal(encode(lat, lon, { length: name.length }), name);
    }));

  it("decodes every code to a cell that holds the point that was encoded", () => {
    fc.assert(
      fc.property(inIndia, fc.integer({ min: 1, max: 10 }), ({ lat, lon }, length) => {
        const { south, west, north, east } = decode(encode(lat, lon, { length }), { length }).bounds;
        assert.ok(south <= lat && (lat < north || lat === 38.5) && west <= lon && (lon < east || lon === 99.5));
      }),
    );
  });
});
