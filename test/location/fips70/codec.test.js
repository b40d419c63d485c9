const assert = require("node:assert/strict");
const fc = require("fast-check");
const { decode, encode, zones } = require("../../../dist/nodes/location/fips70");
const { fuzz } = require("../../support/fuzz");
const { cases } = require("./fixtures/proj.json");
const { assertNear, latLonOf } = require("./support");

const dms = (degrees, minutes, seconds = 0) => degrees + minutes / 60 + seconds / 3600;
const NATIVE = { system: "spcs", datum: "native" };
const inZone = (code) => cases.find(({ fips }) => fips === code);

/** The examples of 2.1.7. */
const ANGLES = [
  ["40.20361N,075.00417W", 40.20361, -75.00417, { decimals: 5 }],
  ["+40.20361,-075.00417", 40.20361, -75.00417, { decimals: 5, hemisphere: "signs" }],
  ["4012N,07500W", 40.2, -75, { notation: "minutes", decimals: 0 }],
  ["+4012,-07500", 40.2, -75, { notation: "minutes", decimals: 0, hemisphere: "signs" }],
  ["4012.22N,07500.25W", dms(40, 12.22), -dms(75, 0.25), { notation: "minutes", decimals: 2 }],
  ["401213N,0750015W", dms(40, 12, 13), -dms(75, 0, 15), { notation: "seconds", decimals: 0 }],
  ["401213.1N,0750015.1W", dms(40, 12, 13.1), -dms(75, 0, 15.1), { notation: "seconds", decimals: 1 }],
  ["40.20361498N,075.00417321W", 40.20361498, -75.00417321, { decimals: 8 }],
  ["4012.221312N,07500.251341W", dms(40, 12.221312), -dms(75, 0.251341), { notation: "minutes", decimals: 6 }],
  ["401213.1132N,0750015.1214W", dms(40, 12, 13.1132), -dms(75, 0, 15.1214), { notation: "seconds", decimals: 4 }],
];

/** The examples of 2.2.3 and 2.2.4. */
const UTM = [
  "+18,520381.516,3684572.632",
  "-18,520381.516,6315427.368",
  "+05,426453.473,6596814.917",
  "+18,593681.510,000000.000",
  "-18,593681.510,9999999.999",
];

const STATE_PLANE = [
  ["3104", {}, "NY,3104,2225295.38,0224329.17"],
  ["3104", { zoneNotation: "short", decimals: 0 }, "NY,L ,2225295,0224329"],
  ["3104", { zoneNotation: "short", jurisdiction: "numeric", separator: "blank" }, "36 L  2225295.38 0224329.17"],
  ["3104", { zoneNotation: "short", separator: "none", decimals: 1 }, "NYL 2225295.40224329.2"],
  ["0600", { zoneNotation: "short" }, "CT,  ,0472935.31,0295455.88"],
  ["0600", { zoneNotation: "short", jurisdiction: "numeric", separator: "blank" }, "09    0472935.31 0295455.88"],
  ["4902", { zoneNotation: "short" }, "WY,EC,0577780.67,0697836.27"],
  ["4902", { zoneNotation: "short-numeric" }, "WY,02,0577780.67,0697836.27"],
  ["5202", { zoneNotation: "short" }, "VQ,SX,1050136.40,0218819.64"],
];

describe("FIPS 70 records", () => {
  it("reads and writes the standard's examples of latitude and longitude", () => {
    for (const [text, lat, lon, options] of ANGLES) {
      assert.equal(encode({ lat, lon }, options), text);
      assert.equal(encode({ lat, lon }, { ...options, separator: "blank" }), text.replace(",", " "));
      for (const separator of [",", " ", "", "\n"]) {
        assertNear(latLonOf(decode(text.replace(",", separator))), [lat, lon], 1e-12, text);
      }
    }
  });

  it("reads and writes the standard's examples of UTM", () => {
    const [north, south, , equator, justSouth] = UTM.map((text) => decode(text));
    assertNear(latLonOf(south), [-north.lat, north.lon], 1e-10, "mirror images");
    assert.equal(equator.lat, 0);
    assert.ok(justSouth.lat < 0 && justSouth.lat > -1e-8);
    for (const text of UTM)
      assert.equal(encode(decode(text), { system: "utm" }), text.replace(",000000.", ",0000000."));
  });

  it("puts the equator in the north, Greenwich in the east and 180° in the west, after rounding too", () => {
    assert.equal(encode({ lat: -1e-9, lon: -1e-9 }, { decimals: 0 }), "00N,000E");
    assert.equal(encode({ lat: 0, lon: 179.9 }, { decimals: 0, hemisphere: "signs" }), "+00,-180");
    assert.equal(encode({ lat: -1e-9, lon: 3 }, { system: "utm", decimals: 0 }), "+31,500000,0000000");
    assert.equal(encode({ lat: 10, lon: 180 }, { system: "utm" }), "+01,171071.264,1106908.854");
  });

  it("leaves out hemispheres and the decimal point by agreement (2.1.6.2, 2.1.7.1)", () => {
    const options = { hemisphere: "none", quadrant: "NW", impliedPoint: true, notation: "seconds", decimals: 1 };
    const position = { lat: dms(40, 12, 13.1), lon: -dms(75, 0, 15.1) };
    assert.equal(encode(position, options), "4012131,07500151");
    assertNear(latLonOf(decode("4012131,07500151", options)), latLonOf(position), 1e-12, "implied");
    assert.throws(() => decode("401213,0750015", options), { message: /must have 7 digits/ });
    assert.throws(() => encode({ lat: 40, lon: 75 }, options), { code: "OUT_OF_RANGE", message: /quadrant NW/ });
  });

  it("reads and writes both zone notations and both jurisdiction codes", () => {
    for (const [zone, options, text] of STATE_PLANE) {
      assert.equal(encode(inZone(zone), { ...NATIVE, ...options, zone }), text);
      assert.equal(decode(text).zone, zone);
    }
    for (const start of ["DC,", "MD,,", "11,1900,", "1900,", "md, 1900, "]) {
      assert.equal(decode(`${start}0806562.81,0332204.03`).zoneName, "Maryland");
    }
  });

  it("puts St. Thomas in the Virgin Islands, in the zone of Puerto Rico (Table 1, note 3)", () => {
    const text = encode({ lat: 18.34, lon: -64.93 }, { system: "spcs", zone: "5201", zoneNotation: "short" });
    assert.match(text, /^VQ,Z1,/);
    assert.equal(decode(text.replace("VQ", "VI")).state, "VQ");
  });

  it("chooses a zone only where one alone can hold the position", () => {
    assert.match(encode({ lat: 21.3, lon: -157.85 }, { system: "spcs" }), /^HI,5103,/);
    assert.throws(() => encode({ lat: 40.75, lon: -73.99 }, { system: "spcs" }), {
      code: "AMBIGUOUS",
      message: /2900.*3104/,
    });
  });

  it("reads and writes an elevation in metres or feet (3.2)", () => {
    const whole = { decimals: 0 };
    assert.equal(encode({ lat: 40, lon: -75, alt: 0 }, { ...whole, elevationSign: true }), "40N,075W,+0");
    assert.equal(encode({ lat: 40, lon: -75, alt: -85.5 }, { ...whole, elevationDecimals: 2 }), "40N,075W,-85.50");
    assert.equal(
      encode({ lat: 40, lon: -75, alt: 1200 }, { ...whole, elevationUnit: "feet", separator: "blank" }),
      "40N 075W 3937",
    );
    assert.equal(decode("+40 -075 +3937", { elevationUnit: "feet" }).alt, 1200);
    assert.equal(decode("+18,520381,3684572,-12.5").alt, -12.5);
  });

  it("says what is wrong with a record", () => {
    for (const [text, code, message] of [
      ["91N,075W", "OUT_OF_RANGE", /Latitude/],
      ["4060N,07500W", "OUT_OF_RANGE", /under 60/],
      ["40.2N,75.0W", "MALFORMED", /2 whole digits/],
      ["4012N,075W", "MALFORMED", /same unit/],
      ["4012131N,07500151W", "MALFORMED", /7 whole digits/],
      ["4012,07500", "AMBIGUOUS", /quadrant/],
      ["075W,40N", "MALFORMED", /not a FIPS 70 record/],
      ["+40 -075,5", "MALFORMED", /not a FIPS 70 record/],
      ["09,472935,4295455,0", "MALFORMED", /not a FIPS 70 record/],
      ["+61,500000,0000000", "OUT_OF_RANGE", /UTM zone/],
      ["+18,000000,0000000", "OUT_OF_RANGE", /Easting/],
      ["+18,500000,9900000", "OUT_OF_RANGE", /84° N/],
      ["XX,3104,2225295,0224329", "UNKNOWN_CODE", /Jurisdiction/],
      ["NJ,3104,2225295,0224329", "UNKNOWN_CODE", /NJ has no zone "3104"; it has blank or 2900/],
      ["NY,2225295,0224329", "UNKNOWN_CODE", /L or 3104/],
      ["NY,3104,0224329,2225295", "OUT_OF_RANGE", /outside zone 3104/],
      ["4".repeat(201), "LIMIT_EXCEEDED", /200/],
    ]) {
      assert.throws(() => decode(text), { code, message }, text);
    }
  });

  it("refuses a position that it cannot write truly", () => {
    const unshifted = decode("NY,3104,2225295,0224329", NATIVE);
    for (const [position, options, code, message] of [
      [{ lat: 84.1, lon: 0 }, { system: "utm" }, "OUT_OF_RANGE", /84° N/],
      [{ lat: 0, lon: 0 }, { system: "utm", decimals: 4 }, "OUT_OF_RANGE", /0 to 3/],
      [{ lat: 48, lon: 2 }, { system: "spcs" }, "OUT_OF_RANGE", /no State Plane zone/],
      [{ lat: 48, lon: 2 }, { system: "spcs", zone: 3104 }, "OUT_OF_RANGE", /outside zone/],
      [{ lat: 40, lon: -74 }, { system: "spcs", zone: 3104 }, "OUT_OF_RANGE", /Y would be -/],
      [{ lat: 40, lon: -74 }, { system: "spcs", zone: "9999" }, "UNKNOWN_CODE", /9999/],
      [unshifted, { system: "spcs", zone: "3104" }, "INVALID_INPUT", /on "NAD27"/],
      [unshifted, { system: "utm", datum: "native" }, "INVALID_INPUT", /on "NAD27"/],
    ]) {
      assert.throws(() => encode(position, options), { code, message });
    }
  });

  describe("round trips", () => {
    const layout = {
      separator: fc.constantFrom("comma", "blank", "none"),
      elevationUnit: fc.constantFrom("metres", "feet"),
      elevationSign: fc.boolean(),
    };
    const alt = fc.option(
      fc.integer({ min: -4000, max: 88000 }).map((tenths) => tenths / 10),
      { nil: undefined },
    );
    const between = (min, max) => fc.integer({ min: min * 1e6, max: max * 1e6 }).map((millionths) => millionths / 1e6);

    function comesBack(position, options, tolerance) {
      const text = encode(position, options);
      const found = decode(text, options);
      assert.equal(found.system, options.system, text);
      assertNear([found.lat, ((found.lon - position.lon + 540) % 360) - 180], [position.lat, 0], tolerance, text);
      assertNear([found.alt ?? 1e6], [position.alt ?? 1e6], 0.001, text);
      return found;
    }

    it("reads back latitude and longitude in every form", () => {
      const options = fc.record({
        ...layout,
        notation: fc.constantFrom("degrees", "minutes", "seconds"),
        hemisphere: fc.constantFrom("letters", "signs", "none"),
        decimals: fc.nat(8),
        impliedPoint: fc.boolean(),
      });
      fc.assert(
        fc.property(fc.record({ lat: between(-90, 90), lon: between(-180, 180), alt }), options, (position, chosen) => {
          const quadrant = (position.lat < 0 ? "S" : "N") + (position.lon < 0 ? "W" : "E");
          const half = 0.5 / { degrees: 1, minutes: 60, seconds: 3600 }[chosen.notation] / 10 ** chosen.decimals;
          comesBack(position, { ...chosen, quadrant, system: "latlon" }, half + 1e-12);
        }),
        { numRuns: 2000 },
      );
    });

    it("reads back UTM in every form", () => {
      const position = fc.record({ lat: between(-80, 84), lon: between(-180, 180), alt });
      fc.assert(
        fc.property(position, fc.record({ ...layout, decimals: fc.nat(3) }), (given, chosen) => {
          comesBack(given, { ...chosen, system: "utm" }, 5e-5 / 10 ** chosen.decimals);
        }),
        { numRuns: 1000 },
      );
    });

    it("reads back State Plane in every zone and form", () => {
      const options = fc.record({
        ...layout,
        decimals: fc.nat(2),
        zoneNotation: fc.constantFrom("code", "short", "short-numeric"),
        jurisdiction: fc.constantFrom("alpha", "numeric"),
        datum: fc.constantFrom("wgs84", "native"),
      });
      for (const [index, { code }] of zones().entries()) {
        const { lat, lon } = inZone(code);
        fc.assert(
          fc.property(alt, options, (height, chosen) => {
            const tolerance = 5e-6 / 10 ** chosen.decimals + 1e-7;
            const found = comesBack({ lat, lon, alt: height }, { ...chosen, system: "spcs", zone: code }, tolerance);
            assert.equal(found.zone, code);
          }),
          { numRuns: 30, seed: fc.readConfigureGlobal().seed + index },
        );
      }
    });
  });

  it("gives a position on the globe or one of our errors for a damaged record", async () => {
    const samples = [
      ...ANGLES.map(([text]) => text),
      ...UTM,
      ...STATE_PLANE.map(([, , text]) => text),
      "AK,01,1681843,2285565",
      "GQ,,0058414,0041306",
    ];
    await fuzz(
      samples,
      (text) => {
        const { lat, lon } = decode(text, { quadrant: "NW", separator: "none" });
        assert.ok(Math.abs(lat) <= 90 && Math.abs(lon) <= 180);
      },
      5000,
    );
  });
});
