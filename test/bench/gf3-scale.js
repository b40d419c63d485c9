/*
 * Usage: node --expose-gc --max-old-space-size=256 test/bench/gf3-scale.js
 *
 * Streams tapes of 20 MB and of 200 MB from disk through gf3-reader, and takes a year of quarter hours for 50 measures
 * through gf3-writer. It fails if a value is lost, the time per value doubles, the reader's heap grows by 64 MB, or the
 * event loop is held for 50 ms. A hold counts the lesser of its wall and CPU time, which leaves other programs out.
 */
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const reader = require("../../dist/nodes/files/gf3/gf3-reader").default;
const writer = require("../../dist/nodes/files/gf3/gf3-writer").default;
const { readSettings } = require("../../dist/nodes/runtime/fields");
const { scratchFolder } = require("../support/flow");
const { VALUES_PER_RECORD, tapeRecords } = require("./gf3-data");

const MB = 2 ** 20;
const MEASURES = 50;

function start(definition, settings) {
  const quiet = () => undefined;
  const host = { id: "scale", name: "", userDir: scratchFolder(), status: quiet, warn: quiet, send: quiet };
  return definition.create(
    { ...host, report: assert.ifError, clone: structuredClone },
    readSettings(definition.fields, settings),
  );
}

async function measure(work) {
  const cpu = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  globalThis.gc?.();
  const before = { cpu: cpu(), heap: process.memoryUsage().heapUsed };
  const figures = { hold: 0, growth: 0 };
  let last = { wall: performance.now(), cpu: before.cpu };
  function sample() {
    const now = { wall: performance.now(), cpu: cpu() };
    figures.hold = Math.max(figures.hold, Math.min(now.wall - last.wall, now.cpu - last.cpu));
    figures.growth = Math.max(figures.growth, (process.memoryUsage().heapUsed - before.heap) / MB);
    last = now;
  }
  const timer = setInterval(sample, 2);
  await work().finally(() => clearInterval(timer));
  sample();
  return { ...figures, seconds: (cpu() - before.cpu) / 1000 };
}

async function stream(msg, expected) {
  let count = 0;
  const node = start(reader, { output: "batches" });
  const figures = await measure(() => node.input(msg, ({ observations }) => (count += observations.length)));
  assert.equal(count, expected);
  return figures;
}

async function readTape(series, perSeries) {
  const filename = path.join(scratchFolder(), "tape.gf3");
  const file = fs.openSync(filename, "w");
  for (const record of tapeRecords(series, perSeries)) fs.writeSync(file, record);
  fs.closeSync(file);
  const figures = await stream({ filename }, series * perSeries * VALUES_PER_RECORD);
  fs.rmSync(filename);
  return figures;
}

async function writeDays(days) {
  const node = start(writer, { period: "year", delay: 86_400 });
  for (let day = 0; day < days; day++) {
    const observations = Array.from({ length: 96 * MEASURES }, (_, index) => ({
      ...{
        source: "mast",
        name: `DRYT7XXA_${1 + (index % MEASURES)}`,
        value: ((index * 37 + day) % 400) / 10,
        unit: "°C",
      },
      time: Date.UTC(2025, 0, 1 + day, 0, 15 * Math.floor(index / MEASURES)),
    }));
    await node.input({ observations }, assert.fail);
  }
  let payload;
  const figures = await measure(() => node.input({ flush: true }, (msg) => ({ payload } = msg)));
  await node.close(false);
  await stream({ payload }, days * 96 * MEASURES);
  return figures;
}

const CASES = [
  { work: "Reading 200 MB, one series", run: (tenths) => readTape(1, 11_000 * tenths), flat: true },
  { work: "Reading 200 MB, 55,000 series", run: (tenths) => readTape(5500 * tenths, 1), flat: true },
  { work: "Writing a year, 50 measures", run: (tenths) => writeDays(Math.floor(36.5 * tenths)) },
];

async function main() {
  console.log("| Work | CPU s, a tenth | CPU s | Time per value | Longest hold, ms | Heap growth, MB |");
  console.log("| --- | --: | --: | --: | --: | --: |");
  for (const { work, run, flat } of CASES) {
    const [tenth, { seconds, hold, growth }] = [await run(1), await run(10)];
    const ratio = seconds / 10 / tenth.seconds;
    const missed = ratio > 2 || hold >= 50 || (flat && growth >= 64);
    const cells = [tenth.seconds, seconds, ratio, hold, growth].map((cell) => cell.toFixed(2));
    console.log(`| ${work}${missed ? ", missed" : ""} | ${cells.join(" | ")} |`);
    if (missed) process.exitCode = 1;
  }
}

main();
