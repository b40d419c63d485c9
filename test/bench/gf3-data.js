/* A mooring's time series, as GF3 records laid out from the standard and as CSV. */
const c = require("../files/gf3/cards");

const { parameter: p } = c;
const MEASURES = ["TEMP7XXD", "PSAL7XXD", "PRES7XXD", "HCSP7XXD", "HCDT7XXD", "DRYT7XXA", "WSPD7XXA", "ATMS7XXA"];
const CYCLES_PER_RECORD = 35;
const START = Date.UTC(2020, 0, 1);

const timeOf = (cycle) => new Date(START + cycle * 60000).toISOString();
const storedOf = (cycle) => MEASURES.map((_, measure) => (cycle * 37 + measure * 1009) % 9000);

function cycleText(cycle) {
  return (
    timeOf(cycle).replace(/\D/g, "").slice(0, 14) +
    storedOf(cycle)
      .map((stored) => c.right(stored, 5))
      .join("")
  );
}

/** The records of a tape, one by one. Each series has `perSeries` data cycle records. */
function* tapeRecords(series, perSeries) {
  const clock = [p("YEAR7ZTN", "I4"), p("DATE7ZTN", "I4"), p("TIME7ZTN", "I6")];
  const measures = MEASURES.map((code) => p(code, "I5", { scale: "0.01", dummy: 95 }));
  const header = c.seriesHeader({ 4: { 2: "20200101000000", 30: "482100N", 37: "0043000W" }, 5: { 39: "MOORING" } });
  const definition = c.definition("4", "(35(2I4,I6,8I5),10X)", [], [...clock, ...measures]);
  yield* c.chain(c.TEST, c.tapeHeader(), definition, c.fileHeader(), header).slice(0, -1);
  for (let index = 0, cycle = 0; index < series; index++) {
    yield `67${header.slice(2)}`;
    for (let number = 1; number <= perSeries; number++) {
      const area = Array.from({ length: CYCLES_PER_RECORD }, () => cycleText(cycle++)).join("");
      const counts =
        c.right(CYCLES_PER_RECORD, 4) + c.right((number - 1) * CYCLES_PER_RECORD, 9) + c.right(number % 100000, 5);
      yield `7${number < perSeries ? 7 : index + 1 < series ? 6 : 5}${counts}${area}`.padEnd(1920);
    }
  }
  yield* c.chain(c.terminator());
}

function csv(records) {
  const row = (_, cycle) => [timeOf(cycle), ...storedOf(cycle).map((stored) => stored / 100)].join();
  return [["time", ...MEASURES].join(), ...Array.from({ length: records * CYCLES_PER_RECORD }, row), ""].join("\n");
}

module.exports = { VALUES_PER_RECORD: CYCLES_PER_RECORD * MEASURES.length, csv, tapeRecords };
