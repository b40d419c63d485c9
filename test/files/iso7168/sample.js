/*
 * A file laid out from Table 4, with a bar between fields. It owes nothing to our writer, and each record is held to
 * the widths of the table's formats.
 */
const assert = require("node:assert/strict");

function record(widths) {
  return (text) => {
    const fields = text.split("|");
    assert.deepEqual(
      fields.map(({ length }) => length),
      widths,
      text,
    );
    return fields.join("");
  };
}

const header = record([5, 5]);
const measurand = record([3, 3, 16, 10, 18, 5, 5, 6, 6]);
const site = record([5, 20, 4, 10, 11, 5, 5]);
const control = record([3, 5, 3, 2, 10, 10, 10, 10, 4, 4, 5]);
const data = (text) => record(text.split("|").map(() => 6))(text);

const LINES = [
  "",
  "Example Air Network",
  "1 Harbour Road",
  "Port Example",
  "France",
  header("    3|    5"),
  measurand("  3|08 |Ozone           |ug/m3     |UV photometry     |    3|     |   500|     1"),
  site("13241|Harbour             |  10|+48,8566  |+002,3522  |+35,5|    5"),
  site("XD345|Hill top            | -35|-3352,5   |-07030,75  |+1200|    2"),
  site("00787|Salt pan            |  55|+311530,6 |+0352412,6 |-412 |   15"),
  measurand("  1|542|Temperature     |degC      |Pt100             |   10|     |    60|   -40"),
  site("13241|Harbour             |  10|+48,8566  |+002,3522  |+35,5|    5"),
  measurand("  1|X1 |Pollen          |1/m3      |                  |     |     |      |      "),
  site("GF78I|                    |   0|          |           |     |    0"),
  control("08 |13241|  0| 1|9602150000|0000000330|0000000015|0000000001|  15|  -1|   14"),
  data("U  412|D  398|C 4000|O  405|E  410|F     |I   -3|M    7|N     |Z    0|U99999|U-9999"),
  data("U    1|N     "),
  control("08 |00000|  0| 5|9602151200|0000000100|0000000100|0000000015|   4|   0|    3"),
  data("U   61|U   72|N     "),
  control("08 |XD345|925| 7|9512010000|0003000000|0001000000|0000000100| 744|   0|    3"),
  data("U   90|U   88|U  101"),
  control("542|13241|  0| 6|9602280000|0000030000|0000010000|0000000010| 144|  -2|    3"),
  data("U-1234|U   29|U  115"),
  control("X1 |GF78I|  0| 8|0001010000|0100000000|0100000000|          |    |   3|    1"),
  data("U12345"),
  "    3",
  "Laid out from Table 4.",
  "",
  "  The line above is empty.",
];

const fileOf = (lines, end = "\r\n") => lines.join(end) + end;
const SAMPLE = fileOf(LINES);

/** The sample with `text` written over line `line` from column `column`. Both count from 1. */
function overwritten(line, column, text) {
  const old = LINES[line - 1];
  return fileOf(LINES.with(line - 1, old.slice(0, column - 1) + text + old.slice(column - 1 + text.length)));
}

const MIDNIGHT = Date.parse("2026-03-01T00:00:00Z");

/** The time so many minutes into 1 March 2026, in UTC. */
const at = (minutes) => new Date(MIDNIGHT + Math.round(minutes * 60_000)).toISOString();

const reading = (minute, value, more) => ({
  source: "analyzer",
  name: "ozone",
  value,
  unit: "µg/m³",
  time: at(minute),
  quality: "good",
  ...more,
});

const average = (from, to, value, more) => reading(to, value, { start: at(from), ...more });

/** A reading each minute from `from` up to `to`. `value` may be a function of the minute. */
const minutes = (from, to, value, more) =>
  Array.from({ length: to - from }, (_, index) =>
    reading(from + index, typeof value === "function" ? value(from + index) : value, more),
  );

module.exports = { LINES, SAMPLE, at, average, fileOf, minutes, overwritten, reading };
