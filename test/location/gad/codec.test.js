const assert = require("node:assert/strict");
const fc = require("fast-check");
const { decode, encode, encodeWithWarnings } = require("../../../dist/nodes/location/gad");
const { fuzz } = require("../../support/fuzz");
const { cases } = require("./fixtures/dissected.json");

const hex = (input, options) => encode(input, options).toString("hex");
const through = (input, options) => decode(encode(input, options), { outline: false, ...options });
const viaJson = (value) => JSON.parse(JSON.stringify(value));
const between = (min, max) => fc.double({ min, max, noNaN: true });
const polygon = (...points) => ({ points: points.map(([lat, lon]) => ({ lat, lon })) });

const ORIGIN = { lat: 0, lon: 0 };
const ELLIPSE = { ...ORIGIN, semiMajor: 2, semiMinor: 1, orientation: 0 };
const ARC = { ...ORIGIN, innerRadius: 0, uncertaintyRadius: 1, offsetAngle: 0, includedAngle: 2 };
const MOVING = { bearing: 0, horizontalSpeed: 0 };

describe("GAD codings", () => {
  it("has the uncertainties of Tables 1 and 2", () => {
    const circle = (code) => decode([0x10, 0, 0, 0, 0, 0, 0, code], { outline: false }).uncertainty;
    assert.deepEqual([0, 1, 2].map(circle), [0, 1, 2.1]);
    const rounded = [20, 40, 100, 120].map((code) => Number(circle(code).toPrecision(3)));
    assert.deepEqual(rounded, [57.3, 443, 138_000, 927_000]);
    const vertical = (code) => decode([0x90, ...Array(11).fill(0), code, 0]).altitudeUncertainty.toFixed(1);
    const table = ["28.7", "75.8", "153.0", "279.4", "486.6", "826.1", "990.5"];
    assert.deepEqual([20, 40, 60, 80, 100, 120, 127].map(vertical), table);
  });

  it("codes the ends of latitude and longitude (6.1)", () => {
    assert.equal(hex({ lat: 90, lon: 180 }), "007fffff800000");
    assert.equal(hex({ lat: -90, lon: -180 }), "00ffffff800000");
    assert.equal(hex({ lat: 45, lon: -1e-9 }), "00400000ffffff");
    assert.equal(hex({ ...ELLIPSE, shape: "ha-ellipse", lat: 90, lon: 180 }).slice(0, 18), "b07fffffff80000000");
    assert.equal(hex({ ...ELLIPSE, shape: "ha-ellipse", lat: -90, lon: 90 }).slice(0, 18), "b08000000040000000");
  });

  it("moves a position by less than one step", () => {
    fc.assert(
      fc.property(between(-90, 90), between(-180, 179.9999), (lat, lon) => {
        const point = through({ lat, lon });
        assert.ok(Math.abs(point.lat) <= Math.abs(lat) && Math.abs(lat - point.lat) <= 90 / 2 ** 23);
        assert.ok(point.lon <= lon && lon - point.lon <= 360 / 2 ** 24);
      }),
    );
  });

  it("rounds each uncertainty up, to the very next code", () => {
    const ellipsoid = { ...ELLIPSE, alt: 0, altitudeUncertainty: 0 };
    for (const [base, name, max, scale, growth] of [
      [ORIGIN, "uncertainty", 1.8e6, 10, 1.1],
      [ARC, "uncertaintyRadius", 1.8e6, 10, 1.1],
      [ellipsoid, "altitudeUncertainty", 990, 45, 1.025],
      [{ ...ellipsoid, shape: "ha-ellipsoid" }, "semiMinor", 46, 0.3, 1.02],
    ]) {
      const share = fc.integer({ min: 1, max: 1e6 }).map((part) => (max * part) / 1e6);
      fc.assert(
        fc.property(fc.oneof(share, between(0, max)), (metres) => {
          const coded = through({ ...base, [name]: metres })[name];
          assert.ok(coded >= metres && (coded + scale) / growth - scale < metres + 1e-5);
        }),
      );
    }
    assert.equal(hex({ ...MOVING, horizontalUncertainty: 2.01 }), "2000000003");
  });

  it("puts radii, angles and speeds in the intervals of 6.6, 6.7 and 8.7 to 8.9", () => {
    const arc = (values) => hex({ ...ARC, ...values }).slice(14, 24);
    assert.equal(arc({ innerRadius: 9.9, offsetAngle: 1.9, includedAngle: 0.001 }), "0001010000");
    assert.equal(arc({ innerRadius: 10, offsetAngle: 2, includedAngle: 2.001 }), "0002010101");
    assert.equal(arc({ offsetAngle: 359.9, includedAngle: 360 }), "000001b3b3");
    assert.equal(hex({ bearing: 359.9, horizontalSpeed: 0.49, verticalSpeed: -1.5 }), "1367000002");
    assert.equal(hex({ bearing: 360, horizontalSpeed: 0.5, verticalSpeed: 1.49 }), "1000000101");
  });

  it("writes the top code for a value past an open-ended scale, and says so both ways", () => {
    for (const [input, kind, ending] of [
      [{ ...ORIGIN, alt: 40000 }, "area", "7fff"],
      [{ ...ORIGIN, alt: -40000 }, "area", "ffff"],
      [{ ...ARC, innerRadius: 4e5 }, "area", "ffff01000000"],
      [{ ...MOVING, horizontalSpeed: 7e4 }, "velocity", "ffff"],
      [{ ...MOVING, verticalSpeed: 300 }, "velocity", "ff"],
    ]) {
      const { bytes, warnings } = encodeWithWarnings(input);
      assert.ok(bytes.toString("hex").endsWith(ending));
      assert.match(warnings.join(), /or more/);
      assert.deepEqual(decode(bytes, { kind }).warnings, warnings);
    }
    assert.equal(through({ ...ORIGIN, alt: 32766 }).warnings, undefined);
  });

  it("reads a confidence of 0 or over 100 as no information (6.5)", () => {
    for (const code of ["00", "65", "7f"]) assert.equal(decode(`30000000000000020100${code}`).confidence, null);
  });

  it("reads and writes a doubled orientation", () => {
    assert.equal(hex({ ...ELLIPSE, orientation: 91 }, { doubledOrientation: true }), "3000000000000002012d00");
    assert.equal(decode("3000000000000002012d00", { doubledOrientation: true }).orientation, 90);
    assert.throws(() => decode("3000000000000002015a00", { doubledOrientation: true }), { message: /doubled/ });
  });
});

describe("GAD decoding", () => {
  it("gives back whatever bytes it accepts, even through JSON", () => {
    const lengths = { area: { 0: 7, 1: 8, 3: 11, 8: 9, 9: 14, 10: 13, 11: 13, 12: 18 }, velocity: [4, 5, 5, 7] };
    const octet = fc.oneof(fc.integer({ min: 0, max: 179 }), fc.constantFrom(0, 0, 0x80, 0xff));
    for (const [kind, types] of Object.entries(lengths)) {
      for (const [type, length] of Object.entries(types)) {
        fc.assert(
          fc.property(fc.nat(15), fc.array(octet, { minLength: length - 1, maxLength: length - 1 }), (low, rest) => {
            const bytes = Buffer.of(16 * type + low, ...rest);
            let decoded;
            try {
              decoded = decode(bytes, { kind, outline: false });
            } catch (error) {
              fc.pre(error.code !== "OUT_OF_RANGE");
              throw error;
            }
            assert.deepEqual(encode(viaJson(decoded)), bytes);
          }),
        );
      }
    }
  });

  it("keeps bits that the fields cannot hold, until a field changes", () => {
    const southOfZero = decode("1f80000000000081");
    assert.deepEqual([southOfZero.lat, southOfZero.uncertainty], [0, 1]);
    assert.equal(hex({ ...southOfZero, name: "renamed" }), "1f80000000000081");
    assert.equal(hex({ ...southOfZero, uncertainty: 2 }), "1000000000000002");
    assert.equal(hex({ ...southOfZero, shape: "point" }), "00000000000000");
    const triangle = "53800000000000100000000000000000100000";
    assert.equal(hex(viaJson(decode(triangle))), triangle);
    assert.equal(decode("1000000000000001").raw, undefined);
  });

  it("refuses reserved types, wrong lengths and unused angles", () => {
    for (const type of [2, 4, 6, 7, 13, 14, 15]) {
      assert.throws(() => decode([16 * type, 0, 0, 0, 0, 0, 0]), { code: "UNKNOWN_CODE" });
    }
    for (const [input, kind, code, message] of [
      [Buffer.alloc(0), "area", "TRUNCATED", /no octets/],
      ["100000000000", "area", "TRUNCATED", /circle takes 8 octets, but there are 6/],
      ["0000000000000000", "area", "MALFORMED", /point takes 7 octets/],
      ["005a003b", "area", "TRUNCATED", /would fit the kind velocity/],
      ["52000000000000000001000001", "area", "MALFORMED", /3 to 15 points/],
      ["300000000000000201b400", "area", "OUT_OF_RANGE", /Octet 10.*orientation/],
      ["a0000000000000000001b40000", "area", "OUT_OF_RANGE", /offsetAngle/],
      ["a000000000000000000100b400", "area", "OUT_OF_RANGE", /includedAngle/],
      ["40000000", "velocity", "UNKNOWN_CODE", /type 4/],
      ["01680000", "velocity", "OUT_OF_RANGE", /bearing is 360/],
      ["00000000", "speed", "INVALID_INPUT", /kind/],
    ]) {
      assert.throws(() => decode(input, { kind }), { code, message });
    }
  });

  it("survives damaged bytes and fields", async () => {
    for (const [name, kind] of Object.entries({ shape: "area", velocity: "velocity" })) {
      const samples = cases.filter((vector) => vector.kind === name).map((vector) => Buffer.from(vector.hex, "hex"));
      await fuzz(samples, (bytes) => decode(bytes, { kind, outline: false }));
      await fuzz(samples, (bytes) => decode(bytes, { kind }), 200);
      const texts = samples.map((bytes) => JSON.stringify(decode(bytes, { kind, outline: false })));
      await fuzz(texts, (text) => {
        let input = text;
        try {
          input = JSON.parse(text);
        } catch {
          // It goes in as text.
        }
        encode(input);
      });
    }
  });
});

describe("GAD encoding", () => {
  it("takes the simplest shape that holds every field", () => {
    for (const [input, shape] of [
      ["0.0, 0.0", "point"],
      [{ type: "Point", coordinates: [1, 2, 3] }, "altitude"],
      [{ latitude: "1", lng: "2", uncertainty: "0" }, "circle"],
      [{ type: "Feature", properties: { uncertainty: 5 }, geometry: { type: "Point", coordinates: [1, 2] } }, "circle"],
      [ELLIPSE, "ellipse"],
      [{ ...ELLIPSE, alt: 0, altitudeUncertainty: 1 }, "ellipsoid"],
      [{ ...ELLIPSE, alt: 0, altitudeUncertainty: 1, verticalConfidence: 68 }, "ha-ellipsoid"],
      [ARC, "arc"],
    ]) {
      assert.equal(through(input).shape, shape);
    }
    assert.equal(hex({ ...MOVING, verticalSpeed: 0, horizontalUncertainty: 1 }), "300000000001ff");
  });

  it("refuses what it would have to guess, drop or shrink", () => {
    for (const [input, code, message] of [
      [{ lat: 91, lon: 0 }, "OUT_OF_RANGE", /Latitude/],
      [{ lat: NaN, lon: 0 }, "INVALID_INPUT", /Latitude/],
      [{ lat: 0, lon: "" }, "INVALID_INPUT", /Longitude/],
      [{ ...ORIGIN, shape: "circle" }, "INVALID_INPUT", /uncertainty/],
      [{ ...ORIGIN, shape: "constructor" }, "INVALID_INPUT", /shape must be one of/],
      [{ ...ORIGIN, uncertainty: -1 }, "OUT_OF_RANGE", /uncertainty/],
      [{ ...ORIGIN, uncertainty: 1.81e6 }, "OUT_OF_RANGE", /uncertainty/],
      [{ ...ORIGIN, uncertainty: 1, alt: 5 }, "AMBIGUOUS", /No shape holds/],
      [{ ...ORIGIN, ...MOVING }, "AMBIGUOUS", /kind/],
      [{ ...ELLIPSE, shape: "ha-ellipse", semiMajor: 47 }, "OUT_OF_RANGE", /semiMajor/],
      [{ ...ELLIPSE, confidence: 0.95 }, "OUT_OF_RANGE", /per cent/],
      [{ ...ELLIPSE, confidence: 101 }, "OUT_OF_RANGE", /confidence/],
      [{ ...ARC, includedAngle: 0 }, "OUT_OF_RANGE", /includedAngle/],
      [{ ...MOVING, horizontalUncertainty: 254.5 }, "OUT_OF_RANGE", /horizontalUncertainty/],
      [polygon([0, 0], [1, 1]), "OUT_OF_RANGE", /3 to 15/],
      [polygon([0, 0], [1, 1], [91, 0]), "OUT_OF_RANGE", /points\[2\]/],
    ]) {
      assert.throws(() => encode(input), { code, message });
    }
  });

  it("holds a polygon to the conditions of 5.4", () => {
    for (const [input, message] of [
      [polygon([0, 0], [1, 1], [0, 1], [1, 0]), /crosses/],
      [polygon([0, 179], [1, -179], [0, -179], [1, 179]), /crosses/],
      [polygon([10, 0], [-10, 180], [0, 90]), /opposite sides/],
      [polygon([80, 0], [-80, 179.99], [0, 90]), /opposite sides/],
      [polygon([0, 0], [0, 1], [0, 2]), /lies on the line/],
      [polygon([0, 0], [1e-6, 0], [0, 1e-6]), /fewer than 3/],
    ]) {
      assert.throws(() => encode(input), { code: "MALFORMED", message });
    }
    assert.equal(through(polygon([0, 0], [1, 0], [0, 1], [0, 0])).points.length, 4);
    // The first line and the fourth would meet if they were longer, on the far side of the Earth.
    assert.equal(through(polygon([0, -10], [0, 10], [20, 100], [10, 180], [-10, 180], [-20, -100])).points.length, 6);
  });

  it("keeps the order of points, and warns when it means the rest of the Earth", () => {
    assert.deepEqual(encodeWithWarnings(polygon([0, 0], [1, 0], [0, 1])).warnings, []);
    assert.match(encodeWithWarnings(polygon([0, 0], [0, 1], [1, 0])).warnings[0], /anticlockwise/);
  });

  it("writes a GeoJSON Polygon clockwise, whichever way it runs", () => {
    const ring = JSON.parse("[[0, 0], [45, 0], [0, 45], [0, 0]]");
    assert.equal(hex({ type: "Polygon", coordinates: [ring] }), "53400000000000000000200000000000000000");
    assert.equal(hex({ type: "Polygon", coordinates: [ring.toReversed()] }), "53000000000000400000000000000000200000");
    assert.throws(() => encode({ type: "Polygon", coordinates: [ring, ring] }), { message: /one ring/ });
  });
});
