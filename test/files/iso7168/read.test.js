const assert = require("node:assert/strict");
const fs = require("node:fs");
const iconv = require("iconv-lite");
const { MEASURANDS, read, write } = require("../../../dist/nodes/files/iso7168");
const { fuzz } = require("../../support/fuzz");
const { needsShared } = require("../../support/needs");
const { LINES, SAMPLE, fileOf, overwritten } = require("./sample");

const clean = read(SAMPLE);
const named = (name) => clean.observations.filter((observation) => observation.name === name);
const brief = ({ source, start, time, value }) => [source, start.slice(0, 16), time.slice(0, 16), value];

describe("ISO 7168-2, reading", () => {
  it("reads the identification, description and comment groups", () => {
    const { supplier, measurands, comments } = clean.file;
    assert.deepEqual(supplier, {
      name: "Example Air Network",
      address: ["1 Harbour Road", "Port Example"],
      country: "France",
    });
    // prettier-ignore
    assert.deepEqual(measurands[0], {
      code: "08", name: "Ozone", unit: "ug/m3", method: "UV photometry", height: 3, upperLimit: 500, lowerLimit: 1,
      sites: [
        { code: "13241", name: "Harbour", utcOffset: 1, lat: 48.8566, lon: 2.3522, alt: 35.5, notation: "degrees", scale: 5 },
        { code: "XD345", name: "Hill top", utcOffset: -3.5, lat: -33.875, lon: -70.5125, alt: 1200, notation: "minutes", scale: 2 },
        { code: "00787", name: "Salt pan", utcOffset: 5.5, lat: 31.2585, lon: 35.4035, alt: -412, notation: "seconds", scale: 15 },
      ],
    });
    assert.deepEqual(comments, ["Laid out from Table 4.", "", "  The line above is empty."]);
  });

  it("gives each qualifier its quality, and each value its exponent with no float noise", () => {
    // prettier-ignore
    assert.deepEqual(named("ozone").map(({ quality, value }) => [quality, value]), [
      ["good", 41.2], ["drift", 39.8], ["calibration", 400], ["corrected", 40.5], ["estimated", 41], ["faulty", null],
      ["invalid", -0.3], ["maintenance", 0.7], ["missing", null], ["zero", 0], ["good", 9999.9], ["good", -999.9],
      ["good", 0.1], ["missing", null],
    ]);
    // prettier-ignore
    assert.deepEqual(clean.observations[0], {
      source: "13241", name: "ozone", value: 41.2, unit: "µg/m³", quality: "good", code: "U",
      start: "1996-02-14T23:00:00.000Z", time: "1996-02-14T23:15:00.000Z", lat: 48.8566, lon: 2.3522, alt: 35.5,
    });
  });

  it("gives data in spatial order to the sites in turn, each in its own time", () => {
    assert.deepEqual(named("ozoneMaximum").map(brief), [
      ["13241", "1996-02-15T11:00", "1996-02-15T12:00", 61],
      ["XD345", "1996-02-15T15:30", "1996-02-15T16:30", 72],
      ["00787", "1996-02-15T06:30", "1996-02-15T07:30", null],
    ]);
  });

  it("reads several intervals in one block in spatial order", () => {
    const lines = LINES.with(17, LINES[17].replace("0000000100", "0000000200").replace(/3$/, "6"));
    const { observations } = read(fileOf(lines.with(18, `${LINES[18]}U    4U    5U    6`)));
    assert.deepEqual(brief(observations[18]), ["XD345", "1996-02-15T16:30", "1996-02-15T17:30", 5]);
  });

  it("follows the calendar for days, months and years", () => {
    assert.deepEqual(named("ozonePercentile92p5").map(brief)[2], [
      "XD345",
      "1996-02-01T03:30",
      "1996-03-01T03:30",
      101,
    ]);
    assert.deepEqual(named("temperatureVariant2Minimum").map(brief)[1], [
      "13241",
      "1996-02-28T23:00",
      "1996-02-29T23:00",
      0.29,
    ]);
    assert.deepEqual(named("measurandX1Accumulation").map(brief), [
      ["GF78I", "2000-01-01T00:00", "2001-01-01T00:00", 12345000],
    ]);
  });

  it("names each data type of Annex D", () => {
    const nameOf = (code) => read(overwritten(15, 9, `980 ${code}`)).observations[0].name;
    // prettier-ignore
    assert.deepEqual([1, 2, 3, 4, 5, 6, 7, 8, 9].map(nameOf), [
      "ozone", "ozoneGeometricMean", "ozoneStandardDeviation", "ozoneGeometricStandardDeviation", "ozoneMaximum",
      "ozoneMinimum", "ozonePercentile98", "ozoneAccumulation", "ozoneFormula980",
    ]);
  });

  it("puts two-digit years in the hundred from the pivot", () => {
    const yearOf = (digits, pivot) => read(overwritten(15, 14, digits), { pivot }).file.blocks[0].start.slice(0, 4);
    assert.deepEqual(
      [yearOf("69"), yearOf("70"), yearOf("69", 1950), yearOf("49", 1950)],
      ["2069", "1970", "1969", "2049"],
    );
  });

  it("takes no value from a field marked N", () => {
    assert.equal(read(overwritten(16, 49, "N-9999")).observations[8].value, null);
  });

  it("knows every code of Table B.1", function () {
    const text = fs.readFileSync(needsShared(this, "specs/iso7168-2.txt"), "utf8");
    const table = text.slice(text.indexOf("Table B.1 — "), text.indexOf("Figure B.1 — "));
    const latin = table.replaceAll("В", "B").replaceAll("НЗ", "H3").replaceAll("рН", "pH");
    const rows = new Map([...latin.matchAll(/^([^\t\n]+)\t(\w\w)\t/gm)].map(([, name, code]) => [code, name]));
    assert.deepEqual(
      MEASURANDS.map(({ code }) => code),
      [...rows.keys()],
    );
    for (const { code, label } of MEASURANDS) assert.ok(label.startsWith(rows.get(code)), code);
  });

  it("gives each measurand a name of its own, and one that fits its field", () => {
    assert.equal(new Set(MEASURANDS.map(({ key }) => key)).size, MEASURANDS.length);
    for (const { key, name } of MEASURANDS) assert.match(`${key} ${name}`, /^[a-z][a-zA-Z\d]+ [ -~]{1,16}$/);
  });

  describe("a file as people save it", () => {
    const forms = {
      LF: fileOf(LINES, "\n"),
      CR: fileOf(LINES, "\r"),
      "LF CR, as 5.2 words it": fileOf(LINES, "\n\r"),
      "CR CR LF": fileOf(LINES, "\r\r\n"),
      "double spacing": fileOf(LINES, "\r\n\r\n"),
      "a byte-order mark": Buffer.from(`\ufeff${SAMPLE}`),
      "UTF-16": Buffer.from(`\ufeff${SAMPLE}`, "utf16le"),
      "UTF-16, high byte first": Buffer.from(`\ufeff${SAMPLE}`, "utf16le").swap16(),
      "trailing blanks trimmed": fileOf(LINES.map((line) => line.trimEnd())),
      "lines padded to 80": fileOf(LINES.map((line) => line.padEnd(80))),
      "no line end at either end": SAMPLE.trim(),
      "empty lines at both ends": `\r\n\r\n${SAMPLE}\r\n\r\n`,
      "empty lines between records": fileOf(LINES.flatMap((line, index) => (index < 25 ? [line, ""] : [line]))),
      "a DOS end mark": `${SAMPLE}\x1a`,
    };
    for (const [form, content] of Object.entries(forms)) {
      it(`reads the same with ${form}`, () => assert.deepEqual(read(content), clean));
    }

    it("reads accents in Windows-1252 and UTF-8 alike", () => {
      const text = SAMPLE.replaceAll("Harbour ", "Hâvre–É ").replace("ug/m3", "µg/m³");
      for (const encoding of ["windows-1252", "utf-8"]) {
        const { file, observations } = read(iconv.encode(text, encoding));
        assert.equal(file.measurands[0].sites[0].name, "Hâvre–É");
        assert.deepEqual(observations, clean.observations);
      }
    });

    it("keeps the supplier's empty lines in place, or says that it cannot", () => {
      const supplierOf = (...lines) => Object.values(read(fileOf([...lines, ...LINES.slice(5)])).file.supplier).flat();
      assert.deepEqual(supplierOf("", "", "", "Town", ""), ["", "", "Town", ""]);
      assert.deepEqual(supplierOf("Name", "", "", ""), ["Name", "", "", ""]);
      assert.deepEqual(supplierOf("Name", "Road", "Land"), ["Name", "Road", "", "Land"]);
      assert.deepEqual(supplierOf("", "Name", "Road", "0123456789", "Land"), ["Name", "Road", "0123456789", "Land"]);
      assert.throws(() => supplierOf("", "Name", "Land"), {
        code: "AMBIGUOUS",
        message: /lines were added or removed/,
      });
    });
  });

  describe("a damaged file", () => {
    // prettier-ignore
    const damage = [
      [6, 6, "   5 ", "MALFORMED", /Line 6, header record/],
      [7, 1, "  x", "MALFORMED", /Line 7, measurand record, number of sites at column 1/],
      [8, 26, " 1,0", "MALFORMED", /Line 8, site record, site time minus UT at column 26/],
      [8, 30, "+4,88566", "MALFORMED", /latitude at column 30: expected a sign and DD/],
      [9, 30, "-3360,5", "OUT_OF_RANGE", /Line 9, site record, latitude/],
      [8, 40, "+180,0001", "OUT_OF_RANGE", /longitude at column 40/],
      [9, 1, "13241", "AMBIGUOUS", /Line 9, site record: site "13241" is described twice/],
      [11, 4, "08 ", "AMBIGUOUS", /Line 11, measurand record: measurand 08 is described twice/],
      [15, 1, "03 ", "UNKNOWN_CODE", /Line 15, data control record, measurand code/],
      [15, 4, "GF78I", "UNKNOWN_CODE", /measurand 08 has no site record for "GF78I"/],
      [15, 12, "10", "UNKNOWN_CODE", /data type code at column 12/],
      [15, 14, "960230", "MALFORMED", /start time at column 14/],
      [15, 42, "30", "MALFORMED", /duration at column 24: 14 intervals of PT30M/],
      [15, 58, " 400", "OUT_OF_RANGE", /exponent at column 58/],
      [18, 62, "    4", "MALFORMED", /a datum for each of 3 sites/],
      [16, 7, "0", "MALFORMED", /Line 16, data record, datum 2 of 14 at column 7/],
      [16, 1, "U 41 2", "MALFORMED", /datum 1 of 14/],
      [16, 1, "U     ", "MALFORMED", /datum 1 of 14/],
      [16, 1, "U 41.2", "MALFORMED", /datum 1 of 14/],
      [17, 13, "U    5", "MALFORMED", /Line 17, data record, after datum 14 of 14 at column 13: expected the end of the line/],
      [26, 1, "    1", "MALFORMED", /Line 29, comment record: expected the end of the file/],
    ];
    for (const [line, column, text, code, message] of damage) {
      it(`is refused for "${text}" at line ${line}, column ${column}`, () => {
        assert.throws(() => read(overwritten(line, column, text)), { code, message });
      });
    }

    it("has its place in the error's details", () => {
      assert.throws(() => read(overwritten(16, 7, "x")), {
        cause: { line: 16, record: "data record", field: "datum 2 of 14", column: 7 },
      });
    });

    it("is refused wherever it is cut, up to its last comment line", () => {
      for (let length = 0; length <= SAMPLE.indexOf("  The line above"); length++) {
        assert.throws(() => read(SAMPLE.slice(0, length)), { code: "TRUNCATED", message: /^Line \d+, / }, `${length}`);
      }
    });

    it("is refused when any record is lost or doubled", () => {
      for (let line = 5; line < 25; line++) {
        for (const lines of [LINES.toSpliced(line, 1), LINES.toSpliced(line, 0, LINES[line])]) {
          assert.throws(() => read(fileOf(lines)), { name: "FieldstationError" }, `line ${line + 1}`);
        }
      }
    });

    it("gives no other observation when a record loses or gains a character", () => {
      for (let at = SAMPLE.indexOf(LINES[5]); at < SAMPLE.indexOf("Laid out"); at++) {
        const [lost, gained] = [
          SAMPLE.slice(0, at) + SAMPLE.slice(at + 1),
          `${SAMPLE.slice(0, at)} ${SAMPLE.slice(at)}`,
        ];
        // A record that ends in blanks cannot show that it gained one, so the sample's one such record only loses.
        const open = at >= SAMPLE.indexOf(LINES[12]) && at < SAMPLE.indexOf(LINES[13]);
        for (const text of open ? [lost] : [lost, gained]) {
          let observations;
          try {
            ({ observations } = read(text));
          } catch (error) {
            assert.equal(error.name, "FieldstationError");
            continue;
          }
          assert.deepEqual(observations, clean.observations, `character ${at}`);
        }
      }
    });

    it("is refused at its end when its counts promise more than it holds", () => {
      assert.throws(() => read(fileOf([...LINES.slice(0, 5), "9999999999"])), {
        code: "TRUNCATED",
        message: /1 of 99999/,
      });
      assert.throws(() => read(overwritten(26, 1, "99999")), { code: "TRUNCATED", message: /expected 99999 lines/ });
    });

    it("gives a result or one of our errors under fuzzing, and a result that is written reads back the same", () =>
      fuzz([SAMPLE, Buffer.from(SAMPLE)], (input) => {
        const { file, observations } = read(input);
        const { content } = write(file);
        const data = ({ name, time, value, quality }) => [name, time, value, quality];
        let again;
        try {
          again = read(content);
        } catch (error) {
          assert.fail(`Our own file is refused: ${error.message}`);
        }
        assert.deepEqual(again.observations.map(data), observations.map(data));
      }));
  });
});
