const assert = require("node:assert/strict");
const fc = require("fast-check");
const { flatten, readObservation } = require("../../dist/nodes/core/observation");
const { readNumber, scale, shortestFloat32 } = require("../../dist/nodes/core/values");

describe("numbers", () => {
  it("are scaled to the double nearest the decimal", () => {
    fc.assert(
      fc.property(fc.integer(), fc.integer({ min: -9, max: 6 }), (raw, exponent) => {
        assert.equal(scale(raw, exponent), Number(`${raw}e${exponent}`));
      }),
    );
  });

  it("keep a 32-bit float's value in its shortest form", () => {
    assert.equal(shortestFloat32(Math.fround(19.7)), 19.7);
    fc.assert(fc.property(fc.float({ noNaN: true }), (float) => Math.fround(shortestFloat32(float)) === float));
  });

  it("are not made from what merely converts to one", () => {
    for (const bad of ["", " ", null, true, [], "0x10", "1,5", "Infinity", NaN]) {
      assert.throws(() => readNumber(bad, "Level"), { code: "INVALID_INPUT" });
    }
    assert.throws(() => readNumber("11", "Level", { min: 1, max: 10 }), {
      code: "OUT_OF_RANGE",
      message: 'Level must be a number from 1 to 10, but is "11"',
    });
  });
});

describe("the flat payload", () => {
  const time = "2026-03-01T12:00:00.000Z";

  it("holds a value of the first four qualities alone", () => {
    const usable = ["good", "corrected", "estimated", "suspect"];
    for (const quality of [...usable, "drift", "calibration", "zero", "maintenance", "faulty", "invalid", "missing"]) {
      const observation = readObservation({ name: "no2", value: 41, time, quality });
      assert.deepEqual([observation.value, flatten([observation]).no2], [41, usable.includes(quality) ? 41 : null]);
    }
  });

  it("holds the latest value of each name, whatever the name", () => {
    const observations = [
      { name: "__proto__", value: 2, time: "2026-03-01T12:15:00Z" },
      { name: "__proto__", value: 1, time },
    ];
    assert.deepEqual(Object.entries(flatten(observations.map(readObservation))), [["__proto__", 2]]);
  });
});
