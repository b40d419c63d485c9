const assert = require("node:assert/strict");
const fc = require("fast-check");
const { ALPHABETS, decode, encode, encodeAll, territories } = require("../../../dist/nodes/location/mapcode");
const { cases } = require("./fixtures/mapcode-tool.json");

const places = cases.filter(({ op, territory }) => op === "encode" && !territory);

const between = (min, max) => fc.integer({ min: min * 1e6, max: max * 1e6 }).map((micros) => micros / 1e6);
const anywhere = fc.record({ lat: between(-90, 90), lon: between(-180, 180) });
/** Short codes exist only in towns, which points from all over the globe seldom hit. */
const nearTowns = fc
  .tuple(
    fc.constantFrom(...places.filter(({ lat, lon }) => Math.abs(lat) < 89 && Math.abs(lon) < 179)),
    between(-0.05, 0.05),
    between(-0.05, 0.05),
  )
  .map(([{ lat, lon }, north, east]) => ({ lat: lat + north, lon: lon + east }));
const position = fc.oneof(anywhere, nearTowns);
const precision = fc.integer({ min: 0, max: 8 });

describe("Mapcode encoding", () => {
  it("gives the shortest code where one country holds the point", () => {
    assert.equal(encode(52.376514, 4.908542), "NLD 49.4V");
    assert.equal(encode(36.115, -115.1731), "US-NV CN.NN");
  });

  it("gives the international code where several countries hold the point, or none", () => {
    assert.equal(encode(41.9019995, 12.453001), "TJKLN.SSNW");
    assert.equal(encode(0, 0), "HHHHC.X0KG");
  });

  it("chooses by that rule among the tool's codes, at every place in the vectors", () => {
    const countries = new Map(territories().map(({ code, parent }) => [code, parent ?? code]));
    const properOf = (code) => code.split(" ").at(-1);
    for (const { lat, lon, precision, codes } of places) {
      const national = codes.slice(0, -1);
      const chosen = encode(lat, lon, { precision });
      if (new Set(national.map((code) => countries.get(code.split(" ")[0]))).size === 1) {
        assert.ok(national.includes(chosen), chosen);
        assert.equal(properOf(chosen).length, Math.min(...national.map((code) => properOf(code).length)));
      } else {
        assert.equal(chosen, codes.at(-1));
      }
    }
  });

  it("names the country, not a state, when no state has a code of its own there", () => {
    const borrowedOnly = places.filter(({ codes }) => {
      const national = codes.slice(0, -1);
      return national.length > 1 && new Set(national.map((code) => code.split(" ")[1])).size === 1;
    });
    assert.ok(borrowedOnly.length > 0);
    for (const { lat, lon, precision, codes } of borrowedOnly)
      assert.equal(encode(lat, lon, { precision }), codes.at(-2));
  });

  it("gives the shortest code in a territory, however that is spelt", () => {
    for (const territory of ["US-CA", "usa-ca", " us-ca "]) {
      assert.equal(encode(36.115, -115.1731, { territory }), "US-CA F978.JY1");
    }
    assert.equal(encode(36.115, -115.1731, { territory: "NV" }), "US-NV CN.NN");
    assert.equal(encode(36.115, -115.1731, { territory: "US" }), "USA L70X.6V4G");
    assert.equal(encode(36.115, -115.1731, { territory: "AAA" }), "R5KDM.C8C8");
    assert.match(encode(19.43, -99.13, { territory: "MEX" }), /^MEX /);
  });

  it("says which territories hold a point that is outside the given one", () => {
    assert.throws(() => encode(52.376514, 4.908542, { territory: "FRA" }), {
      code: "OUT_OF_RANGE",
      message: /outside territory FRA \(France\)/,
      cause: { territory: "FRA", candidates: ["NLD", "AAA"] },
    });
  });

  it("refuses bad positions and options", () => {
    for (const [code, ...args] of [
      ["OUT_OF_RANGE", 91, 0],
      ["OUT_OF_RANGE", 0, 180.1],
      ["INVALID_INPUT", NaN, 0],
      ["INVALID_INPUT", 0, ""],
      ["OUT_OF_RANGE", 0, 0, { precision: 9 }],
      ["INVALID_INPUT", 0, 0, { precision: 1.5 }],
      ["INVALID_INPUT", 0, 0, { alphabet: "constructor" }],
      ["INVALID_INPUT", 0, 0, { territory: 112 }],
      ["UNKNOWN_CODE", 0, 0, { territory: "__proto__" }],
      ["AMBIGUOUS", 0, 0, { territory: "CA" }],
    ]) {
      assert.throws(() => encode(...args), { code });
      assert.throws(() => encodeAll(...args), { code });
    }
  });

  it("gives codes whose bounds hold the point, and which keep their name", () => {
    const slack = 1e-11;
    fc.assert(
      fc.property(position, precision, ({ lat, lon }, precision) => {
        for (const code of encodeAll(lat, lon, { precision })) {
          const { name, bounds } = decode(code);
          assert.equal(name, code);
          assert.ok(bounds.south - slack <= lat && lat <= bounds.north + slack, code);
          const eastwards = (degrees) => (degrees - bounds.west + slack + 360) % 360;
          assert.ok(eastwards(lon) <= eastwards(bounds.east) + slack, code);
        }
      }),
      { numRuns: 3000 },
    );
  });

  it("gives the same codes in every alphabet, in either case", () => {
    fc.assert(
      fc.property(position, precision, fc.constantFrom(...ALPHABETS), ({ lat, lon }, precision, alphabet) => {
        const written = encodeAll(lat, lon, { precision, alphabet });
        for (const texts of [written, written.map((text) => text.toLowerCase().normalize("NFC"))]) {
          assert.deepEqual(
            texts.map((text) => decode(text).name),
            encodeAll(lat, lon, { precision }),
          );
        }
      }),
      { numRuns: 3000 },
    );
  });
});
