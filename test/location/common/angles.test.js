const assert = require("node:assert/strict");
const fc = require("fast-check");
const { NOTATIONS, packAngle, splitAngle, unpackAngle } = require("../../../dist/nodes/location/common/angles");
const { writeDecimal } = require("../../../dist/nodes/location/common/decimal");

describe("sexagesimal angles", () => {
  it("splits the example of GOST R 72181, 3.11", () => {
    assert.deepEqual(splitAngle(50.0795725, { notation: "seconds", decimals: 3 }).parts, ["50", "04", "46.461"]);
  });

  it("joins it again with no float noise", () => {
    assert.equal(unpackAngle("500446.461", false, "lat").degrees, 50.0795725);
    assert.equal(unpackAngle("504046.461", false, "lat").degrees, 50.6795725);
  });

  it("carries a rounded 60 into the next unit", () => {
    assert.equal(packAngle(9.9999999, "lat", { notation: "seconds", decimals: 2 }).digits, "100000.00");
    assert.equal(packAngle(9.49999, "lon", { notation: "seconds", decimals: 0 }).digits, "0093000");
    assert.equal(packAngle(179.9999, "lon", { notation: "minutes", decimals: 1 }).digits, "18000.0");
  });

  it("keeps the sign of an angle under one degree, unless it rounds to zero", () => {
    assert.deepEqual(packAngle(-0.5, "lat", { notation: "minutes", decimals: 0 }), { negative: true, digits: "0030" });
    assert.equal(packAngle(-0.001, "lat", { notation: "minutes", decimals: 0 }).negative, false);
    assert.equal(unpackAngle("0030", true, "lat").degrees, -0.5);
    assert.equal(unpackAngle("00", true, "lat").degrees, 0);
  });

  it("reads back what it wrote, to half of the last place, just short of a whole minute too", () => {
    const nearMinute = fc
      .tuple(fc.integer({ min: 1, max: 10800 }), fc.integer({ min: 3, max: 14 }))
      .map(([minutes, power]) => minutes / 60 - 10 ** -power);
    const angle = fc.oneof(fc.double({ min: -180, max: 180, noNaN: true }), nearMinute);
    fc.assert(
      fc.property(angle, fc.constantFrom(...NOTATIONS), fc.nat(10), (degrees, notation, decimals) => {
        const { negative, digits } = packAngle(degrees, "lon", { notation, decimals });
        assert.match(digits, /^\d{3}([0-5]\d){0,2}(\.\d+)?$/);
        const half = 0.5 / 60 ** NOTATIONS.indexOf(notation) / 10 ** decimals;
        assert.ok(Math.abs(unpackAngle(digits, negative, "lon").degrees - degrees) <= half + 1e-13);
      }),
      { numRuns: 2000 },
    );
  });
});

describe("decimal text", () => {
  it("writes any number exactly, with no exponent", () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
        assert.match(writeDecimal(value), /^-?\d+(\.\d+)?$/);
        assert.equal(Number(writeDecimal(value)), value + 0);
      }),
    );
  });
});
