const assert = require("node:assert/strict");
const fc = require("fast-check");
const { decode, encode } = require("../../../dist/nodes/location/iso6709");
const { dms } = require("./examples");

const OTTAWA = { lat: dms(45, 25, 45.71), lon: -dms(75, 42, 5.96) };
const SECONDS = { notation: "seconds", decimals: 2 };
const WHOLE = { notation: "degrees", decimals: 0 };

describe("ISO 6709 writing", () => {
  it("writes a position as the examples do", () => {
    assert.equal(encode({ lat: 45.4293653, lon: -75.7016556 }), "+45.4293653-075.7016556CRS2d<EPSG:4326>/");
    assert.equal(encode(OTTAWA, { ...SECONDS, crs: "OGC:CRS84" }), "-0754205.96+452545.71CRS2d<OGC:CRS84>/");
    assert.equal(encode(OTTAWA, { form: "human", decimals: 2 }), `45°25'45.71"N 75°42'05.96"W <EPSG:4326>`);
    assert.equal(encode(OTTAWA, { form: "legacy", notation: "minutes", decimals: 0 }), "+4526-07542/");
    assert.equal(encode({ lat: -90, lon: 0, alt: 2800 }, { form: "legacy", ...WHOLE }), "-90+000+2800/");
  });

  it("never writes 60 seconds, or a negative zero", () => {
    assert.equal(encode({ lat: 9.9999999, lon: -1e-9 }, { form: "legacy", ...SECONDS }), "+100000.00+0000000.00/");
    assert.equal(
      encode({ lat: -9.9999999, lon: -1e-9 }, { form: "human" }),
      `10°00'00.000"S 0°00'00.000"E <EPSG:4326>`,
    );
  });

  it("names the CRS of a height", () => {
    const position = { lat: 1, lon: 2, alt: 100.498857 };
    const url = "http://www.opengis.net/def/crs/OGC/1.3/CRS84";
    for (const [options, text] of [
      [{}, "+01+002+100.498857CRS3d<EPSG:4979>/"],
      [{ crs: url }, `+002+01+100.498857CRS3d<${url}h>/`],
      [{ heightCrs: "EPSG:6360" }, "+01+002CRS2d<EPSG:4326>+329.72CRS1d<EPSG:6360>/"],
      [{ heightCrs: "EPSG:5715", form: "human" }, "1°N 2°E -100.498857mD <EPSG:4326> <EPSG:5715>"],
      [{ crs: "EPSG:9707", form: "legacy" }, "+01+002+100.498857CRSEPSG:9707/"],
    ]) {
      assert.equal(encode(position, { ...WHOLE, ...options }), text);
    }
  });

  it("writes an epoch and a time", () => {
    const position = { lat: 1, lon: 2, epoch: 2017.56, time: "2016-02-05T09:31:25-07:00" };
    assert.equal(
      encode(position, { ...WHOLE, crs: "EPSG:9000" }),
      "+01+002@2017.56CRS2d<EPSG:9000>{2016-02-05T16:31:25.000Z}CRS1d<ISO:8601-1 2019>/",
    );
  });

  it("writes coordinates in any CRS", () => {
    const durban = { crs: "EPSG:2054", coordinates: [-2265.65, 3303616.8] };
    assert.equal(encode(durban), "-2265.65+3303616.8CRS2d<EPSG:2054>/");
    assert.equal(
      encode({ ...durban, labels: ["mY(west)", "mX(south)"] }, { form: "human" }),
      "-2265.65mY(west) 3303616.8mX(south) <EPSG:2054>",
    );
    assert.equal(
      encode({ crs: "EPSG:4267", coordinates: [4.5, -7], labels: ["°Lat", "°Lon"] }, { decimals: 1 }),
      "+04.5-007.0CRS2d<EPSG:4267>/",
    );
  });

  it("converts what it read to another form, notation or CRS", () => {
    const location = decode(`40°26'27.00"N 105°45'17.00"W 3597.078mHt <EPSG:5498>`);
    assert.equal(encode(location, SECONDS), "+402627.00-1054517.00+3597.078CRS3d<EPSG:5498>/");
    assert.equal(encode(location, { form: "legacy", ...WHOLE }), "+40-106+3597.078/");
    assert.equal(
      encode(decode("+01+002CRS2d<EPSG:4326>/"), { crs: "OGC:CRS84", ...WHOLE }),
      "+002+01CRS2d<OGC:CRS84>/",
    );
    assert.equal(encode(decode("+01+002+3CRS3d<EPSG:4979>/"), { form: "human", ...WHOLE }), "1°N 2°E 3mh <EPSG:4979>");
  });

  it("writes a coordinate that a flow has changed, and not its old text", () => {
    const location = decode("+1000.00+1500.52CRS2d<EPSG:6715>/");
    location.components[0].coordinates[0] = 7;
    assert.equal(encode(location), "+7+1500.52CRS2d<EPSG:6715>/");
  });

  it("refuses what it cannot write truly", () => {
    const position = { lat: 1, lon: 2 };
    for (const [input, options, code, message] of [
      [{ lat: 91, lon: 0 }, {}, "OUT_OF_RANGE", /Latitude/],
      [{ lat: NaN, lon: 0 }, {}, "INVALID_INPUT", /Latitude/],
      [position, { crs: "EPSG:4267" }, "UNSUPPORTED", /not known to agree/],
      [{ ...position, time: 1700000000 }, {}, "AMBIGUOUS", /looks like seconds/],
      [{ ...position, datum: "NAD27" }, {}, "INVALID_INPUT", /must be on WGS 84/],
      [decode("+01+002+3CRS3d<EPSG:5498>/"), { crs: "EPSG:4326" }, "AMBIGUOUS", /not above the ellipsoid/],
      [position, { form: "xml" }, "INVALID_INPUT", /Form must be one of/],
      [{ ...position, alt: 3 }, { crs: "EPSG:4269" }, "DOES_NOT_FIT", /height CRS/],
      [{ ...position, alt: 3 }, { heightCrs: "EPSG:4326" }, "UNSUPPORTED", /vertical/],
      [{ ...decode("+01+002CRS2d<EPSG:4326>/"), lat: 5 }, {}, "AMBIGUOUS", /lat is 5/],
      [decode("2°E 1°N <EPSG:4326>"), {}, "INVALID_INPUT", /not that axis/],
      [decode("1mE 2mN <Site grid>"), {}, "INVALID_INPUT", /free text/],
      [decode("+1+2CRS2d<EPSG:2054>/"), { form: "human" }, "INVALID_INPUT", /labels/],
      [decode("+1CRS1d<EPSG:5703>/"), { form: "legacy" }, "DOES_NOT_FIT", /older form/],
      [{ crs: "EPSG:4326", coordinates: [120, 10] }, {}, "OUT_OF_RANGE", /Latitude/],
      [{ crs: "EPSG:2054", coordinates: ["1", "2"] }, {}, "AMBIGUOUS", /as a number/],
      [{ crs: "a:b>/", coordinates: [1] }, {}, "INVALID_INPUT", /angle brackets/],
      [{ crs: "a:b", coordinates: [1, 2, 3, 4, 5] }, {}, "INVALID_INPUT", /1 to 4/],
    ]) {
      assert.throws(() => encode(input, options), { code, message });
    }
  });

  it("reads back every position, in every form, notation and axis order", () => {
    const position = fc.record(
      {
        lat: fc.double({ min: -90, max: 90, noNaN: true }),
        lon: fc.double({ min: -180, max: 180, noNaN: true }),
        alt: fc.integer({ min: -11e6, max: 9e6 }).map((millimetres) => millimetres / 1000),
      },
      { requiredKeys: ["lat", "lon"] },
    );
    const options = fc.record({
      form: fc.constantFrom("2022", "human", "legacy"),
      notation: fc.constantFrom("auto", "degrees", "minutes", "seconds"),
      crs: fc.constantFrom("", "OGC:CRS84", "http://www.opengis.net/def/crs/EPSG/0/4937"),
    });
    fc.assert(
      fc.property(position, options, (given, chosen) => {
        const { lat, lon, alt } = decode(encode(given, chosen));
        assert.ok(Math.abs(lat - given.lat) < 1.4e-7 && Math.abs(lon - given.lon) < 1.4e-7);
        assert.equal(alt, given.alt);
      }),
      { numRuns: 1000 },
    );
  });

  it("reads back any components", () => {
    const coordinate = fc.oneof(
      fc.double({ min: -1e22, max: 1e22, noNaN: true }).map((value) => value + 0),
      fc.constant("2019-08-23T11:24:57+09:00"),
    );
    const component = fc.record(
      {
        crs: fc.constantFrom("myGR:a b+c", "https://example.org/crs/1"),
        coordinates: fc.array(coordinate, { minLength: 1, maxLength: 4 }),
        epoch: fc.constantFrom(2010, 2017.56),
      },
      { requiredKeys: ["crs", "coordinates"] },
    );
    const facts = (components) => components.map(({ crs, coordinates, epoch }) => [crs, coordinates, epoch]);
    fc.assert(
      fc.property(fc.array(component, { minLength: 1, maxLength: 4 }), (components) => {
        assert.deepEqual(facts(decode(encode({ components })).components), facts(components));
      }),
    );
  });
});
