/* A tape with every type of record, laid out from the standard's tables. */
const gf3 = require("../../../dist/nodes/files/gf3");
const c = require("./cards");

const { parameter: p } = c;

const CLOCK = [p("YEAR7ZTN", "I4"), p("DATE7ZTN", "I4"), p("HHMM7ZTN", "I4")];

const RECORDS = c.chain(
  [c.TEST, c.TEST],
  c.tapeHeader({
    1: { 9: "9", 10: "IOS" },
    2: { 8: "861130", 14: "010203999999", 26: "HONEYWELL 66" },
    4: { 3: "TWO FILES, THREE SERIES." },
  }),
  c.plainLanguage(["FIRST LINE", "", "  THIRD LINE: A+B=(C/D)*E; <F>"]),
  c.definition("4", "(118(3I4,I4),12X)", [], [...CLOCK, p("SLEV7XXD", "I4", { scale: "0.001", dummy: 94 })]),

  c.fileHeader({ 5: { 39: "TIDES", 51: "     2" }, 6: { 3: "SEA LEVEL AT TWO GAUGES." } }),
  c.seriesHeader({
    1: { 3: "MEDALPEX", 14: "9", 15: "IOS", 60: "093005", 66: "P-0042" },
    2: { 2: "31", 4: "SHIP", 12: "1", 13: "GLNE", 22: "DISCOVERY", 44: "D-162", 54: "198607011030", 66: "198608" },
    3: { 2: "41", 22: "TENDER" },
    4: {
      16: "1986070414",
      30: "501230N",
      37: "0043000W",
      45: " 15",
      48: "  1234",
      54: "    55",
      60: "  -100" + "9".repeat(12),
    },
    5: { 2: "2", 3: "500000N", 10: "0050000W", 18: "510000N", 25: "0013000E", 33: "210", 38: "A", 39: "GAUGE A" },
  }),
  c.dataCycles(2, "1986 7041200123419860704130" + "09999"),
  c.dataCycles(1, "1986 7041400 -56", { before: 2, number: 2 }),
  c.seriesHeader({ 5: { 39: "GAUGE B" } }),
  c.plainLanguage(["ITS OWN FORMAT."]),
  c.definition("4", "(2I4,1X,189(I4,1X,F5.2),1X)", CLOCK.slice(0, 2), [CLOCK[2], p("SLEV7XXD", "F5")]),
  c.dataCycles(2, "1986 704 1200  1.251300   130"),

  c.fileHeader(),
  c.definition("3", "(6A1,1514X)", [p("IDEN7XXN", "A6")]),
  c.definition("4", "(237(I3,I5),4X)", [], [p("DEPH7PRN", "I3"), p("TEMP7STD", "I5", { scale: "0.001" })]),
  c.seriesHeader({ 5: { 39: "CAST 7" } }, "ST 12"),
  c.dataCycles(12, Array.from({ length: 12 }, (_, index) => c.right(index * 10, 3) + (15000 - index * 250)).join("")),
  c.terminator(undefined, { 2: { 3: "THE END." } }),
);

/** Source, name, value and time of each observation, worked out from the columns above. */
const VALUES = [
  ["GAUGE A", "SLEV7XXD", 1.234, "1986-07-04T12:00:00.000Z"],
  ["GAUGE A", "SLEV7XXD", null, "1986-07-04T13:00:00.000Z"],
  ["GAUGE A", "SLEV7XXD", -0.056, "1986-07-04T14:00:00.000Z"],
  ["GAUGE B", "SLEV7XXD", 1.25, "1986-07-04T12:00:00.000Z"],
  ["GAUGE B", "SLEV7XXD", 1.3, "1986-07-04T13:00:00.000Z"],
  ["CAST 7", "IDEN7XXN", "ST 12", "1986-07-04T12:00:00.000Z"],
  ...Array.from({ length: 12 }, (_, index) => ["CAST 7", "TEMP7STD", 15 - index / 4, "1986-07-04T12:00:00.000Z"]),
];

const brief = (observations) => observations.map(({ source, name, value, time }) => [source, name, value, time]);

/** Checks an error's code and message. */
const fails = (code, message) => ({ name: "FieldstationError", code, message });

const TEMP = p("TEMP7XXD", "I2", { dummy: 92 });

/** The named properties of each observation of a lone file. */
const pick = (names, ...file) =>
  gf3
    .read(c.loneFile(...file))
    .observations.map((each) => (Array.isArray(names) ? names.map((name) => each[name]) : each[names]));

module.exports = { CLOCK, RECORDS, TEMP, VALUES, brief, fails, pick };
