const assert = require("node:assert/strict");
const gf3 = require("../../../dist/nodes/files/gf3");
const c = require("./cards");
const { CLOCK, RECORDS, VALUES, brief, fails } = require("./tape");

const { parameter: p } = c;
const read = (...records) => gf3.read(c.chain(...records).join(""));
const valuesOf = ({ observations }) => observations.map(({ value }) => value);

describe("GF3 records", () => {
  const whole = () => gf3.read(RECORDS.join(""));

  it("takes each series' definition from its own level, else its file, else its tape", () => {
    assert.deepEqual(brief(whole().observations), VALUES);
  });

  it("reads the tape header and the comments of each level", () => {
    const [tape] = whole().file.tapes;
    assert.deepEqual(tape.header, {
      ...{ countryCode: "74", institutionCodeTable: "9", institutionCode: "IOS", name: "TAPE 1", previousTape: "" },
      ...{ country: "UNITED KINGDOM", institution: "SEA LABORATORY", computer: "HONEYWELL 66", version: "GF3.2" },
      ...{ written: "1987-03-12", firstWritten: "1986-11-30", received: "2001-02-03", firstReceived: null },
      meanings: { countryCode: "United Kingdom" },
    });
    assert.deepEqual(tape.comments, ["TWO FILES, THREE SERIES.", "FIRST LINE", "", "  THIRD LINE: A+B=(C/D)*E; <F>"]);
    assert.deepEqual(tape.files[0].comments, ["SEA LEVEL AT TWO GAUGES."]);
    assert.deepEqual(tape.files[0].series[1].comments, ["ITS OWN FORMAT."]);
    assert.deepEqual(tape.end, { nextTape: null, comments: ["THE END."] });
  });

  it("reads every field of a series header", () => {
    const { secondaryPlatform, ...header } = whole().file.tapes[0].files[0].series[0].header;
    assert.equal(secondaryPlatform.name, "TENDER");
    assert.deepEqual(header, {
      ...{ project: "MEDALPEX", countryCode: "74", institutionCodeTable: "9", institutionCode: "IOS" },
      ...{ country: "UNITED KINGDOM", institution: "SEA LABORATORY", processingId: "P-0042" },
      ...{ createdDate: "1987-03-12", createdTime: "09:30:05", start: "1986-07-04T12:00:00Z", end: "1986-07-04T14Z" },
      platform: {
        ...{ type: "31", typeName: "SHIP", codeSystem: "1", code: "GLNE", name: "DISCOVERY", cruise: "D-162" },
        ...{ start: "1986-07-01T10:30Z", end: "1986-08" },
        meanings: { type: "Ship: research ship", codeSystem: "ITU call sign" },
      },
      ...{ lat: 50.205, lon: -4.5, positionRange: 1.5, seaFloorDepth: 123.4, depth: 5.5, depthBelowFloor: -10 },
      ...{ minDepth: null, maxDepth: null, extent: "limits", fromLat: 50, fromLon: -5, toLat: 51, toLon: 1.5 },
      ...{ seaArea: "210", validation: "A", identifier: "GAUGE A", seriesCount: null },
      meanings: { countryCode: "United Kingdom", seaArea: "English Channel", validation: "Acceptable" },
    });
  });

  it("keeps the cells, and names parameters from code table 7", () => {
    const [tides, casts] = whole().file.tapes[0].files;
    assert.deepEqual(tides.series[1].cycleData, {
      headerNames: ["YEAR7ZTN", "DATE7ZTN"],
      cycleNames: ["HHMM7ZTN", "SLEV7XXD"],
      sets: [
        {
          header: [1986, 704],
          cycles: [
            [1200, 1.25],
            [1300, 1.3],
          ],
        },
      ],
    });
    const { description, unit, method } = casts.cycleDefinition.cycleParameters[1];
    assert.deepEqual([description, unit, method], ["Sea temperature", "°C", "STD/CTD sensor"]);
  });

  it("lets a file's series header definition override the tape's, for that file alone", () => {
    const scaled = (scale) => c.definition("3", "(I2,1518X)", [p("SECC7XXD", "I2", { scale })]);
    const series = c.seriesHeader({}, "12");
    const tape = read(
      c.tapeHeader(),
      scaled("1.0"),
      c.fileHeader(),
      scaled("0.5"),
      series,
      c.fileHeader(),
      series,
      c.terminator(),
    );
    assert.deepEqual(valuesOf(tape), [6, 12]);
  });

  it("reads 45 parameters from three definition records, and a format in three parts", () => {
    const chain = Array.from({ length: 45 }, (_, index) => p("TEMP7XXD", "I2", { no: index + 1 }));
    const format = `(${Array(45).fill("I2").join(",")},1810X)`;
    const cycle = chain.map((_, index) => index + 10).join("");
    const { observations } = read(
      c.fileHeader(),
      c.definition("4", format, [], chain),
      c.seriesHeader(),
      c.dataCycles(1, cycle),
    );
    assert.deepEqual(
      observations.map(({ name, value }) => [name, value]),
      chain.map((_, index) => [`TEMP7XXD_${index + 1}`, index + 10]),
    );
  });

  it("joins a series that is continued over series header records", () => {
    const result = read(
      c.fileHeader({ 5: { 51: "     2" } }),
      c.definition("3", "(I3,2(I2),1513X)", [p("SECC7XXD", "I3")], [p("TEMP7XXD", "I2")]),
      c.seriesHeader({ 5: { 63: "   2", 77: "1" } }, "  71112"),
      c.seriesHeader({ 5: { 63: "   1" } }, "  713"),
      c.seriesHeader({ 5: { 63: "   1" } }, "  814"),
    );
    assert.deepEqual(valuesOf(result), [7, 11, 12, 13, 8, 14]);
    assert.deepEqual(result.file.tapes[0].files[0].series[0].seriesData.sets, [
      { header: [7], cycles: [[11], [12], [13]] },
    ]);
  });

  it("numbers plain language lines on past 999", () => {
    const records = Array.from({ length: 43 }, (_, index) => c.plainLanguage([`PAGE ${index}`], index * 24));
    assert.equal(read(c.fileHeader(), records, c.seriesHeader()).file.tapes[0].files[0].comments.at(-1), "PAGE 42");
  });

  describe("on several tapes", () => {
    const tape = (name, previous, next) =>
      c.chain(
        c.TEST,
        c.tapeHeader({ 1: { 13: name.padEnd(12), 30: previous } }),
        c.fileHeader(),
        c.definition("3", "(A3,1517X)", [p("IDEN7XXN", "A3")]),
        c.seriesHeader({}, name),
        c.terminator(next),
      );
    const [one, two, three] = [tape("ONE", "", "TWO"), tape("TWO", "ONE", "END"), tape("END", "TWO")];

    it("reads them from a list, each in its own layout, or from one file", () => {
      assert.deepEqual(valuesOf(gf3.read([one.join(""), two.join("\n"), c.inLinesOf80(three).join("\n")])), [
        "ONE",
        "TWO",
        "END",
      ]);
      assert.deepEqual(
        gf3.read([one, two, three].flat().join("")).file.tapes.map(({ end }) => end.nextTape),
        ["TWO", "END", null],
      );
    });

    it("refuses a gap, and warns of tapes that were not given", () => {
      assert.throws(() => gf3.read([one.join(""), three.join("")]), fails("MALFORMED", /expected "TWO"/));
      assert.match(gf3.read(two.join("")).warnings.join(), /earlier tape, "ONE".*goes on in the tape "END"/);
    });
  });

  describe("that are damaged", () => {
    const edited = (record, byte, text) =>
      RECORDS.with(
        record - 1,
        RECORDS[record - 1].slice(0, byte - 1) + text + RECORDS[record - 1].slice(byte - 1 + text.length),
      );
    const cases = [
      [
        "a letter in a number",
        edited(8, 34, "X"),
        /^Record 8, line image 1, byte 33, SLEV7XXD: expected a whole number/,
      ],
      ["a count beyond the format", edited(8, 3, "9999"), /number of data cycles: expected at most the 118/],
      ["a count beyond the data", edited(9, 3, "   2"), /data cycle 2: it is blank/],
      ["a count short of the data", edited(18, 3, "  11"), /data cycle 12: the record counts 11/],
      ["a lost record", RECORDS.toSpliced(7, 1), /preceding data cycles: expected 0/],
      ["a doubled record", RECORDS.toSpliced(7, 0, RECORDS[7]), /preceding data cycles: expected 2/],
      ["a record of another type than promised", RECORDS.toSpliced(3, 1), /Record 4.*expected 0, as the record before/],
      ["a wrong line number", edited(7, 238, "004"), /line image 3, byte 238, line sequence number: expected 003/],
      ["a wrong count of series", edited(6, 371, "     3"), /seriesCount: it is 3, but the file has 2/],
      ["minutes past 59", edited(7, 272, "61"), /byte 270, lat: expected DDMMHH/],
      ["31 June in a header", edited(7, 246, "0631"), /start: expected a time/],
      ["more parameters than records", edited(5, 6, "999"), /parameter code: expected a code/],
      ["fewer parameters than lines", edited(5, 6, "  3"), /no more than the 3 parameters/],
      ["a format at odds with a parameter", edited(5, 27, "I3"), /SLEV7XXD is defined as I4, but the format has I3/],
      ["a meaningless dummy code", edited(5, 526, " 90"), /dummy value code/],
      ["a dummy value wider than its field", edited(5, 526, " 95"), /dummy value code/],
      ["a scale of zero", edited(5, 529, "     0.0"), /scale 1: expected a factor other than zero/],
      ["a continuation that never comes", edited(7, 397, "1"), /since the continuation flag is set/],
      ["data that nothing defines", edited(7, 401, "12"), /holds data that no record defines/],
      [
        "data cycles with no definition",
        c.chain(c.fileHeader(), c.seriesHeader(), c.dataCycles(0, "")),
        /no definition record/,
      ],
      [
        "a series header definition within a series",
        c.chain(c.fileHeader(), c.seriesHeader(), c.definition("3", "(I4)", [CLOCK[0]])),
        /next record identifier/,
      ],
    ];
    for (const [what, records, message] of cases) {
      it(`refuses ${what}`, () => assert.throws(() => gf3.read(records.join("")), fails("MALFORMED", message)));
    }

    it("gives the record, line and field as details", () => {
      const cause = { record: 8, lineImage: 1, byte: 33, field: "SLEV7XXD", line: 169 };
      assert.throws(() => gf3.read(c.inLinesOf80(edited(8, 34, "X")).join("\n")), { cause });
    });
  });
});
