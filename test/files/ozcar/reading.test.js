const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const ozcar = require("../../../dist/nodes/files/ozcar");
const { fuzz } = require("../../support/fuzz");
const { needsShared } = require("../../support/needs");

const TEXT = fs.readFileSync(path.join(__dirname, "fixtures/DEMO_OBS_weir_level.txt"), "utf8");
const at = (hour) => `2026-03-01T${hour}:00:00.000Z`;
const site = { lat: 45.1885, lon: 5.7245, alt: 212.5 };
const none = { uncertainty: "", note: "" };
// prettier-ignore
const FILE = {
  extracted: "2026-03-02T06:00:00.000Z",
  observationId: "DEMO_OBS_weir_level",
  datasetTitle: "Hauteur d'eau, seuil de l'Isère",
  variableName: "Water level",
  extraColumns: ["uncertainty", "note"],
  rows: [
    { start: null, time: at(12), ...site, value: 0.42, flags: [], extra: { uncertainty: "0.01", note: "" } },
    { start: at(12), time: at(13), ...site, value: 1234.5, flags: ["estimated", "ice"], extra: { uncertainty: "0.05", note: "gelé, lu à la main" } },
    { start: null, time: at(14), lat: -45.123456, lon: -0.5, alt: null, value: -9999.9, flags: [], extra: none },
    { start: null, time: at(15), ...site, value: null, flags: ["faulty"], extra: none },
  ],
};

const eachLine = (change) => TEXT.replace(/.+/g, change);
const quoted = (cell) => (cell.includes(",") ? `"${cell}"` : cell);
/** As a spreadsheet saves: every line as wide as the widest, with no closing delimiter. */
const sheet = (delimiter, change = (cell) => cell) =>
  eachLine((line) =>
    Array.from({ length: 9 }, (_, index) => change(line.split(";")[index] ?? "", index)).join(delimiter),
  );

const withValues = (...values) =>
  TEXT.split("\n").slice(0, 5).join("\n") + values.map((value) => `\n;${at(12)};45.1;5.7;;${value};;;;`).join("");
const valuesOf = (text, options) => ozcar.parse(text, options).rows.map(({ value }) => value);

describe("reading a Theia/OZCAR file", () => {
  it("gives instants, intervals, flags and extra columns, and writes them back", () => {
    assert.deepEqual(ozcar.parse(TEXT), FILE);
    assert.equal(ozcar.format(FILE).toString(), TEXT);
  });

  for (const [name, text] of Object.entries({
    "the document's column titles": TEXT.replace("date_begin;date_end", "dateBeg;dateEnd"),
    "no closing semicolons": eachLine((line) => line.slice(0, -1)),
    "none after the column titles": TEXT.replace("note;", "note"),
    "no last line end": TEXT.trimEnd(),
    "empty lines and blanks": `\n${eachLine((line) => `${line.replaceAll(";", " ; ")}\n;;;;`)}\n  \n`,
    "Windows-1252 and CR LF": Buffer.from(TEXT.replaceAll("\n", "\r\n"), "latin1"),
    "a spreadsheet's semicolons": `sep=;\n${sheet(";")}`,
    "a spreadsheet's commas": sheet(",", quoted),
    "a spreadsheet's Unicode text": Buffer.from(`\ufeff${sheet("\t", quoted)}`, "utf16le"),
    "tabs in the table alone": eachLine((line) => (line.startsWith("#") ? line : line.replaceAll(";", "\t"))),
    "tabs, trimmed": sheet("\t").replace(/\t+$/gm, ""),
    "quotes round every cell": sheet(";", (cell) => `"${cell}"`),
    "decimal commas": sheet(";", (cell) => cell.replace(".", ",")),
    "times without T and Z": TEXT.replace(/T(\d\d:\d\d):00Z/g, " $1"),
    "whole lines taken for cells": eachLine(quoted),
    "lines padded with commas": eachLine((line) => (line.includes(",") ? line : `${line},`)),
  })) {
    it(`reads the same with ${name}`, () => assert.deepEqual(ozcar.parse(text), FILE));
  }

  it("gives the line and field of a fault", () => {
    for (const [from, to, code, message] of [
      ["#Observation_ID", "#Station", "MALFORMED", /^Line 2: Expected #Observation_ID/],
      ["Water level;", "Water;level;", "MALFORMED", /^Line 4, Variable_name: Expected one value, but found 2/],
      ["latitude;longitude", "longitude;latitude", "MALFORMED", /^Line 5: .*latitude in column 3/],
      ["note;", "uncertainty;", "MALFORMED", /^Line 5: Column 9/],
      ["212.5;0.42", "0.42", "MALFORMED", /^Line 6: Expected 9 columns, as in the titles, but found 8/],
      ["212.5;1234.5", "1234.5", "MALFORMED", /^Line 7: .*found 8/],
      ["212.5;0.42", "212.5;;0.42", "MALFORMED", /^Line 6: .*found 10/],
      ["2026-03-01T14:00:00Z", "2026-02-30T14:00:00Z", "MALFORMED", /^Line 8, date_end/],
      ["2026-03-01T14:00:00Z", "01/03/2026 14:00", "AMBIGUOUS", /^Line 8, date_end: .*day and month/],
      ["2026-03-01T14:00:00Z", "46082,58", "AMBIGUOUS", /spreadsheet/],
      ["2026-03-01T13", "2026-03-01T11", "MALFORMED", /^Line 7, date_begin: .*after its end/],
      ["-45.123456", "-95.1", "OUT_OF_RANGE", /^Line 8, latitude/],
      ["-0.5000", "", "MALFORMED", /^Line 8, longitude/],
      ["212.5", "high", "MALFORMED", /^Line 6, altitude/],
      ["1234.5", "12x4.5", "MALFORMED", /^Line 7, value: Expected a number/],
      ["1234.5", "1,234", "AMBIGUOUS", /thousands/],
      ["0.42", "#DIV/0!", "MALFORMED", /^Line 6, value: .*spreadsheet error/],
      ["0.42", "1 234.5", "AMBIGUOUS", /thousands/],
    ]) {
      assert.throws(() => ozcar.parse(TEXT.replace(from, to)), { code, message });
    }
  });

  it("refuses a file that is cut anywhere inside a line", () => {
    const titlesStart = TEXT.indexOf("date_begin");
    for (let length = 0; length < TEXT.length; length++) {
      const atLineEnd = TEXT[length] === "\n" || TEXT[length - 1] === "\n";
      if (atLineEnd && length > titlesStart) continue;
      assert.throws(() => ozcar.parse(TEXT.slice(0, length)), { name: "FieldstationError" }, `Cut at ${length}`);
    }
  });

  it("warns where a last line has nothing to show that it is whole", () => {
    const warnings = [];
    ozcar.parse(sheet(";").trimEnd(), { warn: (text) => warnings.push(text) });
    assert.match(warnings.join(), /cut short/);
  });

  it("tells numeric series from text by the first value, or as it is told", () => {
    assert.deepEqual(valuesOf(withValues("", "NaN", "1e-3", "−2", "0,5")), [null, null, 0.001, -2, 0.5]);
    assert.deepEqual(valuesOf(withValues("rain", "12", "NA", '5" of snow')), ["rain", "12", "NA", '5" of snow']);
    assert.deepEqual(valuesOf(withValues("007", "012")), ["007", "012"]);
    assert.deepEqual(valuesOf(withValues("1.50", "x"), { valueType: "text" }), ["1.50", "x"]);
    assert.deepEqual(valuesOf(withValues("<0.5", "2"), { valueType: "mixed" }), ["<0.5", 2]);
    assert.throws(() => valuesOf(withValues("x"), { valueType: "number" }), { code: "MALFORMED" });
  });

  it("makes observations, with the worst quality that the flags mean", () => {
    const observations = ozcar.observations(FILE, { flags: [{ flag: "ice", quality: "suspect" }] });
    const named = { source: "DEMO_OBS_weir_level", name: "Water level", unit: "" };
    assert.deepEqual(observations, [
      { ...named, ...site, time: at(12), value: 0.42, quality: "good" },
      { ...named, ...site, time: at(13), start: at(12), value: 1234.5, quality: "suspect", code: "estimated|ice" },
      { ...named, lat: -45.123456, lon: -0.5, time: at(14), value: null, quality: "missing" },
      { ...named, ...site, time: at(15), value: null, quality: "faulty", code: "faulty" },
    ]);
    const warnings = [];
    const all = ozcar.observations(FILE, { extras: true, missingValues: [], warn: (text) => warnings.push(text) });
    assert.deepEqual([all[1].name, all[1].value, all[6].value], ["uncertainty", 0.01, -9999.9]);
    assert.deepEqual(warnings, ['The flag "ice" is not in the table, so it counts as good']);
  });

  it("knows a flag that was saved as a decimal number", () => {
    const file = ozcar.parse(TEXT.replace("faulty", "13.0"));
    assert.equal(ozcar.observations(file, { flags: [{ flag: "13", quality: "drift" }] })[3].quality, "drift");
  });

  it("takes __proto__ as a column like any other", () => {
    const file = ozcar.parse(TEXT.replace("uncertainty", "__proto__"));
    assert.deepEqual(Object.entries(file.rows[0].extra)[0], ["__proto__", "0.01"]);
    assert.equal(ozcar.format(file).toString(), TEXT.replace("uncertainty", "__proto__"));
  });

  it("gives a result or one of our errors for a damaged file", () =>
    fuzz(
      [TEXT, sheet(",", quoted), sheet("\t")].map((text) => Buffer.from(text)),
      (bytes) => {
        const file = ozcar.parse(bytes);
        ozcar.observations(file, { extras: true });
        ozcar.format(file);
      },
    ));

  it("agrees with Theia's importer on its own test files", async function () {
    const folder = needsShared(this, "samples/theia");
    const sample = (name) => fs.readFileSync(path.join(folder, name));
    const first = "CATC_OBS_CE.WChem_Od_1.txt";
    for (const name of [`additional-value/${first}`, `no-additional-value/${first}`, "CATC_OBS_CE.WChem_Od_3.txt"]) {
      assert.deepEqual(ozcar.format(ozcar.parse(sample(name))), sample(name));
    }
    assert.throws(() => ozcar.parse(sample(`invalid-variable-name/${first}`)), { message: /^Line 4/ });
    assert.throws(() => ozcar.parse(sample(`invalid-missing-column/${first}`)), { message: /^Line 6/ });
    const name = "CATC_DAT_CE.WChem_Od.zip";
    const { datasetId, files } = await ozcar.unzip(sample(name), { name });
    assert.deepEqual([datasetId, files.length], ["CATC_DAT_CE.WChem_Od", 2]);
    assert.deepEqual(files[0].rows, ozcar.parse(sample(`additional-value/${first}`)).rows);
  });
});
