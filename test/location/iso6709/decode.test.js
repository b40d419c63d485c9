const assert = require("node:assert/strict");
const { decode, encode } = require("../../../dist/nodes/location/iso6709");
const { fuzz } = require("../../support/fuzz");
const { needsShared } = require("../../support/needs");
const { HUMAN, MACHINE, dms } = require("./examples");

const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, item) => (typeof item === "number" ? Number(item.toFixed(9)) : item)));

function certain(text) {
  const { lat, lon, alt, datum, time, epoch } = decode(text);
  return rounded({ lat, lon, alt, datum, time, epoch });
}

function checkVectors(cases) {
  for (const { text, lat, lon, alt } of cases) {
    const found = decode(text);
    assert.ok(Math.abs(found.lat - lat) < 1e-9 && Math.abs(found.lon - lon) < 1e-9, text);
    assert.equal(found.alt, alt, text);
  }
}

function refuses(cases) {
  for (const [text, code, message] of cases) assert.throws(() => decode(text), { code, message }, text);
}

const TYPED = [
  `48°51'27.7"S 2°17'42"E`,
  `48° 51′ 27.7″ s, 2° 17′ 42″ e`,
  `48º51’27,7”S;2º17’42”E`,
  "48°51'27.7''S2°17'42''E",
  `2°17'42"E 48°51'27.7"S`,
  "48 51 27.7 S 2 17 42 E",
  "S 48 51 27.7 E 2 17 42",
  "S48°51'27.7\" E002°17.7'",
  "48:51:27.7S 2:17:42E",
  "48d51m27.7sS 2d17m42sE",
  `48 deg 51' 27.70" S, 2 deg 17' 42.00" E`,
  "48 degrees 51 minutes 27.7 seconds South, 2 degrees 17 minutes 42 seconds East",
  `48°51'27,7" ю. ш. 2°17'42" в. д.`,
  `−48°51'27.7" 2°17'42"`,
  "-48 51 27.7, 2 17 42",
  "-48:51:27.7 2:17:42",
  `48°51'27.7"S 2.295°E`,
];

describe("ISO 6709 reading", () => {
  for (const [form, clause, examples] of [
    ["2022", "5.6.2", MACHINE],
    ["human", "6.3", HUMAN],
  ]) {
    for (const [index, { text, gives, tuples }] of examples.entries()) {
      it(`reads example ${index + 1} of ${clause}, and writes it back`, () => {
        const location = decode(text);
        assert.equal(location.form, form);
        assert.deepEqual(certain(text), rounded(gives));
        assert.deepEqual(rounded(location.components.map(({ coordinates }) => coordinates)), rounded(tuples));
        assert.deepEqual(
          location.components.map(({ crs }) => `<${crs}>`),
          text.match(/<.*?>/g),
        );
        assert.equal(encode(JSON.parse(JSON.stringify(location)), { form }), text);
      });
    }
  }

  it("passes over the line breaks and dashes of typeset text", () => {
    assert.equal(decode("+45.5–075.5\r\nCRS2d< EPSG:4326>/\n").lon, -75.5);
  });

  it("says what is wrong with a text of 2022, and where", () => {
    refuses([
      ["+329.72CRS2d<EPSG:6360>/", "MALFORMED", /CRS2d must follow 2 coordinates, but follows 1/],
      ["+45-075@2010CRS2d<myGR:a>", "TRUNCATED", /closing \//],
      ["+1CRS1d<a:b>H21.03.15}CRS1d<JIS:JISX0301 2002>/", "MALFORMED", /character 13/],
      ["+45-075CRS2d<<EPSG:4326>>/", "MALFORMED", /CRS identifier/],
      ["+45-075CRS2d<>/", "MALFORMED", /CRS identifier/],
      ["+1+2+3+4+5CRS5d<a:b>/", "MALFORMED", /CRS1d to CRS4d/],
      ["+45-075+10CRS3d<EPSG:4326>/", "MALFORMED", /has 2 dimensions/],
      ["+45{2020-01-01}CRS2d<EPSG:4326>/", "MALFORMED", /must be a number/],
      ["+45-075CRS2d<OGC:CRS84>/", "MALFORMED", /Latitude "075" has 3 whole digits/],
      ["+91-075CRS2d<EPSG:4326>/", "OUT_OF_RANGE", /Latitude/],
      ["+450060-0750000CRS2d<EPSG:4326>/", "OUT_OF_RANGE", /under 60/],
      ["+45-075@CRS2d<EPSG:4326>/", "MALFORMED", /year/],
      ["+45-075CRS2d<EPSG:4326>/+46", "MALFORMED", /nothing after/],
      [`+${"9".repeat(400)}CRS1d<a:b>/`, "OUT_OF_RANGE", /too large/],
      ["+1".repeat(10001), "LIMIT_EXCEEDED", /20000/],
      ["", "MALFORMED", /Expected a location/],
    ]);
  });

  it("gives no position where two components each claim one", () => {
    assert.deepEqual(certain("+45-075CRS2d<EPSG:4326>+46-076CRS2d<EPSG:4269>/"), {});
  });

  it("reads axis names, depths, feet and bare numbers in the human-readable form", () => {
    const place = { lat: -40.5, lon: 105.25, datum: "WGS 84" };
    assert.deepEqual(certain("40°30'S Lat 105°15'E Lon <WGS 84>"), place);
    assert.deepEqual(certain("105.25°Lon -40.5°Lat 12mD <WGS 84>"), { ...place, alt: -12 });
    assert.deepEqual(certain("40.5°S 105.25°E 100ftHt <WGS 84>"), { ...place, alt: 30.48 });
    assert.deepEqual(certain("105.25° -40.5° 12m <OGC:CRS84h>"), { ...place, alt: 12 });
    assert.deepEqual(certain("-40.5 105.25 12m <EPSG:4326> <EPSG:5715>"), { ...place, alt: -12 });
  });

  it("gives no position on a datum that is far from WGS 84, in any form", () => {
    for (const text of ["40°30'N 105°15'W <NAD27>", "+40.5-105.25CRS2d<EPSG:4267>/", "+40.5-105.25CRSNAD27/"]) {
      assert.deepEqual(certain(text), {});
      assert.deepEqual(decode(text).components[0].coordinates, [40.5, -105.25]);
    }
  });

  it("refuses human-readable text that could mean two things", () => {
    refuses([
      ["-40°30'S 105°E <WGS 84>", "MALFORMED", /at odds/],
      ["40°30' 105°15' <somewhere>", "AMBIGUOUS", /needs N, S, E or W/],
      ["5mHt <EPSG:5715>", "AMBIGUOUS", /height or a depth/],
      ["1mX 2mY 3mZ <one> <two>", "AMBIGUOUS", /which of the 3 coordinates/],
      ["4030 10515 <EPSG:4326>", "OUT_OF_RANGE", /Latitude/],
      ["298412,15mE 9013860,88mN <a>", "MALFORMED", /character 1/],
    ]);
  });

  it("agrees with ExifTool on the time-zone table", () => {
    checkVectors(require("./fixtures/tzdata.json").cases);
  });

  it("agrees with ExifTool on video files and published examples", function () {
    checkVectors(require(needsShared(this, "vectors/iso6709.json")).cases);
  });

  it("reads the variants of the older form", () => {
    const place = { lat: -8.5, lon: -2.25 };
    for (const text of ["S08.5W002.25/", "-08,5-002,25/", "-8.5-2.25", "-0830-00215/"]) {
      assert.deepEqual(certain(text), place);
    }
    assert.deepEqual(certain("-08.5-002.25+7CRSEPSG:4326/"), { ...place, alt: 7, datum: "WGS 84" });
    assert.deepEqual(certain("-002.25-08.5CRShttp://www.opengis.net/def/crs/OGC/1.3/CRS84/"), {
      ...place,
      datum: "WGS 84",
    });
    assert.equal(decode("-08.5-002.25/Open sea").remark, "Open sea");
    refuses([
      ["+4852+120/", "MALFORMED", /same unit/],
      ["+4852+0220/", "MALFORMED", /4 whole digits/],
      ["+48+002/+49+003/", "MALFORMED", /one location/],
      ["N48E02CRSOGC:CRS84/", "MALFORMED", /not the first axis/],
    ]);
  });

  it("reads degrees, minutes and seconds as people type them", () => {
    for (const text of TYPED) assert.deepEqual(certain(text), rounded({ lat: -dms(48, 51, 27.7), lon: 2.295 }), text);
    assert.deepEqual(certain("-0°30' -0°15'"), { lat: -0.5, lon: -0.25 });
    assert.deepEqual(certain("48,5°N 2,25°W 35.5m"), { lat: 48.5, lon: -2.25, alt: 35.5 });
    assert.deepEqual(certain("N 48,5 W 2,25"), { lat: 48.5, lon: -2.25 });
    assert.deepEqual(certain("48 30N,2 15W"), { lat: 48.5, lon: -2.25 });
  });

  it("refuses typed text that it would have to guess at", () => {
    refuses([
      ["48°51'N 2°17'S", "MALFORMED", /one of N and S/],
      ["48°61'N 2°17'E", "OUT_OF_RANGE", /under 60/],
      ["48.5°30'N 2°17'E", "MALFORMED", /decimals in its degrees/],
      ["-48°51'S 2°17'E", "MALFORMED", /Expected a location/],
      ["48 51 2 17", "MALFORMED", /Expected a location/],
      [`48°27"N 2°42"E`, "MALFORMED", /Expected a location/],
      ["33d52m10s 151d12m30e", "MALFORMED", /Expected a location/],
      ["91°N 0°E", "OUT_OF_RANGE", /Latitude/],
    ]);
  });

  it("gives a result or one of our errors for damaged text, and can write every result", async () => {
    const samples = [...MACHINE, ...HUMAN].map(({ text }) => text).concat(TYPED, "+27.5916+086.5640+8850CRSWGS_84/");
    await fuzz(
      samples,
      (text) => {
        const location = decode(text);
        const form = location.form === "typed" ? "human" : location.form;
        try {
          const again = decode(encode(location, { form }));
          assert.equal(again.lat === undefined, location.lat === undefined);
          assert.ok(!(Math.abs(again.lat - location.lat) > 1e-6 || Math.abs(again.lon - location.lon) > 1e-6));
        } catch (error) {
          // Reading takes a CRS or a time that writing would refuse.
          if (error.code !== "INVALID_INPUT") throw new Error(error.message, { cause: error });
        }
      },
      5000,
    );
  });
});
