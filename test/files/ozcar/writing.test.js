const assert = require("node:assert/strict");
const fc = require("fast-check");
const ozcar = require("../../../dist/nodes/files/ozcar");

const ROW = { time: "2026-03-01T12:00:00.999Z", lat: 45, lon: 5.12345678, value: 1 };
const FILE = { observationId: "DEMO_OBS_a", datasetTitle: "Title", variableName: "Level", rows: [ROW] };
const lineOf = (row) => String(ozcar.format({ ...FILE, rows: [{ ...ROW, ...row }] })).split("\n")[5];

const text = fc
  .oneof(fc.string({ unit: "grapheme" }), fc.string({ unit: fc.constantFrom(..."\"'=+-@#, a1") }))
  .map((each) => each.replace(/[;|\p{Cc}\u2028\u2029\ufffd]/gu, "").trim());
const filled = text.filter((each) => each !== "");
const time = fc.integer({ min: -4e9, max: 4e9 }).map((second) => new Date(second * 1000).toISOString());
const decimal = (limit) => fc.integer({ min: -limit * 1e6, max: limit * 1e6 }).map((micro) => micro / 1e6);
const number = fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((value) => value + 0);

const fileOf = (value) =>
  fc.uniqueArray(filled, { maxLength: 3 }).chain((extraColumns) => {
    const row = fc
      .tuple(
        fc.tuple(time, fc.option(time)),
        fc.record({ lat: decimal(90), lon: decimal(180), alt: fc.option(decimal(9999)) }),
        fc.option(value),
        fc.array(filled, { maxLength: 3 }),
        fc.tuple(...extraColumns.map((title) => fc.tuple(fc.constant(title), text))),
      )
      .map(([times, place, cell, flags, extra]) => {
        const [start, end] = times[1] === null ? [null, times[0]] : times.toSorted();
        return { start, time: end, ...place, value: cell, flags, extra: Object.fromEntries(extra) };
      });
    const fields = {
      extracted: time,
      datasetTitle: filled,
      variableName: filled,
      rows: fc.array(row, { maxLength: 4 }),
    };
    return fc.record(fields).map((file) => ({ ...file, observationId: "DEMO_OBS_a", extraColumns }));
  });

describe("writing a Theia/OZCAR file", () => {
  it("reads back any numeric series", () => {
    fc.assert(fc.property(fileOf(number), (file) => assert.deepEqual(ozcar.parse(ozcar.format(file)), file)));
  });

  it("reads back any text series, in which no cell is a formula", () => {
    fc.assert(
      fc.property(fileOf(filled), (file) => {
        const written = ozcar.format(file);
        assert.deepEqual(ozcar.parse(written, { valueType: "text" }), file);
        assert.doesNotMatch(String(written), /;"?[=@]/);
      }),
    );
  });

  it("reads back a number of sixteen digits or more as a number", () => {
    for (const value of [1e15, -1e15, 1234567890123456, 2 ** 64, 1e21]) {
      assert.equal(ozcar.parse(ozcar.format({ ...FILE, rows: [{ ...ROW, value }] })).rows[0].value, value);
    }
  });

  it("keeps to the importer's precision", () => {
    assert.equal(lineOf({}), ";2026-03-01T12:00:00Z;45.0000;5.123457;;1;;");
    assert.equal(lineOf({ lat: -1e-9, lon: 1e-6, alt: 1e-6 }), ";2026-03-01T12:00:00Z;0.0000;0.000001;0.000001;1;;");
  });

  it("refuses what the file cannot hold", () => {
    for (const [row, code] of [
      [{ value: "a;b" }, "DOES_NOT_FIT"],
      [{ value: "a\nb" }, "DOES_NOT_FIT"],
      [{ value: NaN }, "INVALID_INPUT"],
      [{ flags: ["a|b"] }, "DOES_NOT_FIT"],
      [{ alt: 9999.9999999 }, "DOES_NOT_FIT"],
      [{ alt: -10000 }, "DOES_NOT_FIT"],
      [{ lat: null }, "INVALID_INPUT"],
      [{ lon: 181 }, "OUT_OF_RANGE"],
      [{ start: "2026-03-02T00:00:00Z" }, "INVALID_INPUT"],
      [{ extra: { undeclared: 1 } }, "INVALID_INPUT"],
    ]) {
      assert.throws(() => lineOf(row), { code, message: /^Row 1: / });
    }
    for (const change of [
      { observationId: "demo_OBS_a" },
      { observationId: "DEMO_OBS_/../a" },
      { datasetTitle: "a;b" },
      { variableName: " " },
      { extraColumns: ["a", "a"] },
      { rows: "none" },
    ]) {
      assert.throws(() => ozcar.format({ ...FILE, ...change }), { name: "FieldstationError" });
    }
  });
});
