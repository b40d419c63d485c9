const assert = require("node:assert/strict");
const { parse } = require("csv-parse/sync");
const gf3 = require("../../dist/nodes/files/gf3");
const { VALUES_PER_RECORD, csv, tapeRecords } = require("./gf3-data");
const { rate } = require("./measure");

const RECORDS = 1000;
const COUNT = RECORDS * VALUES_PER_RECORD;
const tape = Buffer.from([...tapeRecords(1, RECORDS)].join(""));
const table = Buffer.from(csv(RECORDS));

const ours = () => gf3.read(tape).observations;

/** csv-parse at its fastest: a wide table as arrays, with the numbers made afterwards. Its `cast` option is slower. */
function theirs() {
  const rows = parse(table);
  for (let index = 1; index < rows.length; index++) {
    const row = rows[index];
    for (let column = 1; column < row.length; column++) row[column] = Number(row[column]);
  }
  return rows;
}

module.exports = [
  {
    work: "GF3 reading, to the parsed file and observations",
    baseline: "csv-parse, the same values as a wide table",
    unit: "values/s",
    atLeast: 2,
    check() {
      const [[, ...names], ...rows] = theirs();
      const expected = rows.flatMap(([time, ...values]) =>
        values.map((value, column) => `${time} ${names[column]} ${value}`),
      );
      assert.equal(expected.length, COUNT);
      assert.deepEqual(
        ours().map(({ time, name, value }) => `${time} ${name} ${value}`),
        expected,
      );
    },
    ours: () => rate(COUNT, ours),
    theirs: () => rate(COUNT, theirs),
  },
];
