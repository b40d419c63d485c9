const assert = require("node:assert/strict");
const { parse } = require("csv-parse/sync");
const { read, write } = require("../../dist/nodes/files/iso7168");
const { quarterHours } = require("./iso7168-data");
const { rate } = require("./measure");

const { content } = write(quarterHours({ measures: 50, days: 31 }));
const { observations } = read(content);
// The least that a CSV file needs to say the same, so that the baseline has no work that it could do without.
const csv = Buffer.from(
  observations.map(({ time, name, value, code }) => `${time},${name},${value ?? ""},${code}\n`).join(""),
);

const fromCsv = () =>
  parse(csv).map(([time, name, value, code]) => ({ time, name, value: value === "" ? null : Number(value), code }));

module.exports = [
  {
    work: "ISO 7168 reading",
    baseline: "csv-parse",
    unit: "values/s",
    atLeast: 2,
    check: () =>
      assert.deepEqual(
        read(content).observations.map(({ time, name, value, code }) => ({ time, name, value, code })),
        fromCsv(),
      ),
    ours: () => rate(observations.length, () => read(content)),
    theirs: () => rate(observations.length, fromCsv),
  },
];
