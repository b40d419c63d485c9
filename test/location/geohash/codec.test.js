const assert = require("node:assert/strict");
const fc = require("fast-check");
const ngeohash = require("ngeohash");
const geohash = require("../../../dist/nodes/location/geohash");
const { fuzz } = require("../../support/fuzz");
const { anyHash, anyLat, anyLon } = require("./arbitraries");

const { decode, decodeCell, encode, lengthForPrecision, lengthForRanges } = geohash;

/** Annexes A and B of CTA-5009: a point, its geohash, and that cell's south-west corner, height and width. */
const ANNEXES = [
  [0, 0, "s00000000", 0, 0, 0.000043, 0.000043],
  [-89.99, -179.99, "0000", -90, -180, 0.175781, 0.351563],
  [48.856667, 2.352222, "u09tvw0fd", 48.85663, 2.35219, 0.000043, 0.000043],
  [32.449247755342455, -99.73357454336144, "9vc0de0nx", 32.449236, -99.733586, 0.000043, 0.000043],
  [89, 179, "zzz6", 88.945313, 178.945313, 0.175781, 0.351563],
  [32.449247755342455, -99.73357454336144, "9vc0d", 32.431641, -99.755859, 0.043945, 0.043945],
  [24.668889, 102.977222, "wk3h", 24.609375, 102.65625, 0.175781, 0.351563],
  [8.529722, 77.249722, "t9w", 8.4375, 75.9375, 1.40625, 1.40625],
  [-18.286111, 147.7, "rk9pbz", -18.286743, 147.689209, 0.005493, 0.010986],
  [48.9, 22.183333, "u2xy", 48.867188, 22.148438, 0.175781, 0.351563],
  [-9.33333, -77.4, "6q2fy", -9.360352, -77.431641, 0.043945, 0.043945],
  [4, -56.5, "d8xyf21", 3.999023, -56.501312, 0.001373, 0.001373],
  [9.119355, -79.73124, "d1x7csjk", 9.119339, -79.73156, 0.000172, 0.000343],
  [17.073, -119.114, "97531", 17.050781, -119.135742, 0.043945, 0.043945],
  [21.972, 69.2571, "tech", 21.796875, 68.90625, 0.175781, 0.351563],
  [-72.0778, 123.2274, "neptune", -72.078552, 123.226776, 0.001373, 0.001373],
];

/** The double just below another. */
function below(value) {
  if (value === 0) return -Number.MIN_VALUE;
  const bits = new BigInt64Array(Float64Array.of(value).buffer);
  bits[0] += value > 0 ? -1n : 1n;
  return new Float64Array(bits.buffer)[0];
}

describe("Geohash", () => {
  let latlon;
  before(async () => ({ default: latlon } = await import("latlon-geohash")));

  it("gives the results of Annexes A and B", () => {
    for (const [lat, lon, hash, ...region] of ANNEXES) {
      assert.equal(encode(lat, lon, hash.length), hash);
      const { south, west, north, east } = decode(hash).bounds;
      const rounded = [south, west, north - south, east - west].map((degrees) => Number(degrees.toFixed(6)));
      assert.deepEqual(rounded, region);
    }
  });

  it("gives the exact edges of 8.5, in either case", () => {
    const edges = [
      "32.4492359161376953125",
      "-99.73358631134033203125",
      "32.44927883148193359375",
      "-99.73354339599609375",
    ];
    const { name, bounds } = decode("9VC0de0NX");
    assert.equal(name, "9vc0de0nx");
    assert.deepEqual([bounds.south, bounds.west, bounds.north, bounds.east], edges.map(Number));
  });

  it("agrees with latlon-geohash and ngeohash, up to the 18 characters at which halving is exact", () => {
    fc.assert(
      fc.property(anyLat, anyLon, fc.integer({ min: 1, max: 18 }), (lat, lon, length) => {
        const hash = encode(lat, lon, length);
        assert.equal(hash, latlon.encode(lat, lon, length));
        const cell = decode(hash);
        const { south, west, north, east } = cell.bounds;
        assert.deepEqual([south, west, north, east], ngeohash.decode_bbox(hash));
        const { latitude, longitude } = ngeohash.decode(hash);
        assert.deepEqual([cell.lat, cell.lon], [latitude, longitude]);
      }),
      { numRuns: 3000 },
    );
  });

  it("puts a cell's south-west corner inside it, and the double just short of that outside", () => {
    fc.assert(
      fc.property(anyHash(18), (hash) => {
        const { south, west } = decode(hash).bounds;
        assert.equal(encode(south, west, hash.length), hash);
        if (south > -90) assert.equal(encode(below(south), west, hash.length), latlon.adjacent(hash, "s"));
        if (west > -180) assert.equal(encode(south, below(west), hash.length), latlon.adjacent(hash, "w"));
      }),
      { numRuns: 3000 },
    );
    assert.equal(encode(below(0), below(0), 12), "7zzzzzzzzzzz");
  });

  it("puts the north pole and 180° E in the last cell", () => {
    for (const length of [1, 12, 20]) {
      assert.equal(encode(90, 180, length), "z".repeat(length));
      assert.equal(encode(-90, -180, length), "0".repeat(length));
    }
  });

  it("encodes the centre of any geohash back to it", () => {
    fc.assert(
      fc.property(anyHash(20), (hash) => {
        const { lat, lon } = decode(hash.toUpperCase());
        assert.equal(encode(lat, lon, hash.length), hash);
      }),
      { numRuns: 1000 },
    );
  });

  it("refuses what is no position, length or geohash", () => {
    for (const [values, code] of [
      [[91, 0], "OUT_OF_RANGE"],
      [[0, -180.1], "OUT_OF_RANGE"],
      [[NaN, 0], "INVALID_INPUT"],
      [["", 0], "INVALID_INPUT"],
      [[0, null], "INVALID_INPUT"],
      [[0, 0, 0], "OUT_OF_RANGE"],
      [[0, 0, 21], "OUT_OF_RANGE"],
      [[0, 0, 1.5], "INVALID_INPUT"],
    ]) {
      assert.throws(() => encode(...values), { code });
    }
    // The last is the Kelvin sign, whose lower case is k.
    for (const bad of ["a", "I", "l", "o", " ", "é", "\u212a"]) {
      assert.throws(() => decode(`u0${bad}9`), { code: "MALFORMED", message: /Character 3/ });
    }
    for (const bad of ["", 97531, undefined]) assert.throws(() => decode(bad), { code: "INVALID_INPUT" });
    assert.throws(() => decode("0".repeat(21)), { code: "LIMIT_EXCEEDED" });
  });

  it("reads an empty geohash as the whole Earth on request (7.5)", () => {
    const { name, bounds } = decodeCell("", { allowEmpty: true });
    assert.deepEqual([name, bounds], ["Earth", { south: -90, west: -180, north: 90, east: 180 }]);
  });

  it("chooses a length for a precision by the table of 7.1", () => {
    assert.equal(lengthForPrecision(0.0001), 9);
    const degrees = [23, 5.6, 0.7, 0.18, 0.022, 0.0055, 0.00068, 0.00017, 0.000021];
    const kilometres = [2500, 630, 78, 20, 2.4, 0.61, 0.076, 0.019, 0.0023];
    // The table's figures are cut to two digits.
    for (let length = 1; length <= 9; length++) {
      assert.equal(lengthForPrecision(1.05 * degrees[length - 1]), length);
      assert.equal(lengthForPrecision(0.95 * degrees[length - 1]), length + 1);
      assert.equal(lengthForPrecision(1050 * kilometres[length - 1], "metres"), length);
      assert.equal(lengthForPrecision(950 * kilometres[length - 1], "metres"), length + 1);
    }
    assert.throws(() => lengthForPrecision(0), { code: "OUT_OF_RANGE" });
    assert.throws(() => lengthForPrecision(1, "feet"), { code: "INVALID_INPUT" });
  });

  it("chooses the greatest length whose cells are no smaller than two ranges (7.1.1)", () => {
    assert.equal(lengthForRanges(0.175781, 0.351562), 4);
    assert.equal(lengthForRanges(0.175782, 0.1), 3);
    assert.equal(lengthForRanges(0.1, 0.351563), 3);
    assert.equal(lengthForRanges(45, 45), 1);
    assert.throws(() => lengthForRanges(46, 1), { code: "OUT_OF_RANGE" });
  });

  it("survives damaged geohashes", () => fuzz(["u09tvw0fd", "NEPTUNE", "9vc0de0nx9vc0de0nx00"], decodeCell));
});
