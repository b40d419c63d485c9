/*
 * Usage: npm run bench [-- <part of a file name>…]
 *
 * Each *.bench.js here exports an array of rows, or an async function that gives one. A row is
 *
 *   work, baseline   what is measured, and what it is held against
 *   unit             of the figures, such as "codes/s"
 *   atLeast, atMost  the goal for ours ÷ baseline; a row with neither is for information
 *   check()          throws unless both sides give the same answers; it runs first
 *   ours(), theirs() one round of each side, giving its figure; `rate` in measure.js times a batch
 *   rounds           how many of each, 9 by default; they alternate, and the median counts
 *   close()          optional clean-up
 *
 * Any of the functions may be async. Each file runs in a process of its own, so that none warms or spoils another.
 */
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { median } = require("./measure");

const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 6 });

async function measure(row) {
  await row.check();
  const figures = { ours: [], theirs: [] };
  for (let round = 0; round < (row.rounds ?? 9); round++) {
    for (const side of round % 2 ? ["theirs", "ours"] : ["ours", "theirs"]) figures[side].push(await row[side]());
  }
  const [ours, theirs] = [median(figures.ours), median(figures.theirs)];
  const ratio = ours / theirs;
  const met = ratio >= (row.atLeast ?? 0) && ratio <= (row.atMost ?? Infinity);
  const goal = row.atLeast ? `≥ ${row.atLeast}` : row.atMost ? `≤ ${row.atMost}` : "none";
  const cells = [row.work, row.baseline, figure(ours), figure(theirs), row.unit, figure(ratio), goal];
  console.log(`| ${cells.join(" | ")}${met ? "" : ", missed"} |`);
}

async function runFile(file) {
  const exported = require(file);
  for (const row of typeof exported === "function" ? await exported() : exported) {
    try {
      await measure(row);
    } finally {
      await row.close?.();
    }
  }
}

function runAll(filters) {
  console.log(`${os.cpus().length} × ${os.cpus()[0].model}, Node.js ${process.version}\n`);
  console.log("| Work | Baseline | Ours | Theirs | Unit | Ratio | Goal |\n| --- | --- | --: | --: | --- | --: | --- |");
  for (const name of fs.readdirSync(__dirname).filter((file) => file.endsWith(".bench.js"))) {
    if (filters.length > 0 && !filters.some((part) => name.includes(part))) continue;
    const args = ["--expose-gc", __filename, "--file", path.join(__dirname, name)];
    if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
  }
}

if (process.argv[2] === "--file") runFile(process.argv[3]);
else runAll(process.argv.slice(2));
