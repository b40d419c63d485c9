/*
 * Both sides are measured in CPU time, and neither prints. The C tool spends about half of its time printing, so it runs
 * with a small library that empties the printing functions and reports the time from its start to its end. What it
 * takes for a single code is subtracted, as its start-up. Ours is measured warm too, with its tables unpacked.
 */
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { decode, decodeCell, encodeAll } = require("../../dist/nodes/location/mapcode");
const { positions, samePlace, testSet } = require("../location/mapcode/tool");
const { needsProgram } = require("../support/needs");

const SILENCED = ["printf", "fprintf", "__printf_chk", "__fprintf_chk", "puts", "putchar"];

const SILENCER = `
  int dprintf(int, const char *, ...);
  long clock(void);
  static long start;
  __attribute__((constructor)) static void begin(void) { start = clock(); }
  __attribute__((destructor)) static void end(void) { dprintf(1, "%ld", clock() - start); }
  ${SILENCED.map((name) => `int ${name}(void) { return 0; }`).join("\n")}`;

/** Holds the latest result, so that the compiler cannot leave out the work of building it. */
const kept = { result: undefined };

/** Calls per second of CPU time, which includes that of the garbage collector's threads. */
function rate(count, convert) {
  const pass = () => {
    for (let index = 0; index < count; index++) kept.result = convert(index);
  };
  // Starting the tool forks this process, after which its first write to each page is a fault. That is no codec's work.
  pass();
  const start = process.cpuUsage();
  pass();
  const { user, system } = process.cpuUsage(start);
  return (count * 1e6) / (user + system);
}

function buildSilencer() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "fieldstation-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true }));
  const library = path.join(folder, "silent.so");
  const args = ["-shared", "-fPIC", "-fno-builtin", "-xc", "-o", library, "-"];
  execFileSync(needsProgram(undefined, "gcc"), args, { input: SILENCER });
  return library;
}

module.exports = () => {
  const tool = needsProgram(undefined, "mapcode");
  const env = { LD_PRELOAD: buildSilencer() };

  function toolTime(args) {
    const microseconds = execFileSync(tool, args, { env, encoding: "utf8", stdio: "pipe" });
    assert.match(microseconds, /^\d+$/);
    return Number(microseconds);
  }

  const toolRate = (count, args) => (count * 1e6) / (toolTime(args) - toolTime(["-d", "AAA", "NLD 49.4V"]));

  // The corners and centres of every territory rectangle: points in territories, with five codes each on average.
  const boundaries = testSet(tool, "-b");
  const lats = Float64Array.from(boundaries, ({ lat }) => lat);
  const lons = Float64Array.from(boundaries, ({ lon }) => lon);
  const expected = boundaries.map(({ codes }) => codes.join()).join("\n");
  // As many as fit on a command line. Through JSON, they are texts as a flow brings them, not slices of a long one.
  const sample = JSON.parse(JSON.stringify(boundaries.flatMap(({ codes }) => codes).filter((_, at) => at % 16 === 0)));

  const decoding = (work, convert) => ({
    work,
    baseline: "Debian's C tool, not printing",
    unit: "codes/s",
    // A round is short, and so more easily disturbed.
    rounds: 15,
    check() {
      const theirs = positions(tool, sample);
      assert.equal(theirs.length, sample.length);
      for (const [at, code] of sample.entries()) assert.ok(samePlace(convert(code), theirs[at]), code);
    },
    ours: () => rate(sample.length, (at) => convert(sample[at])),
    theirs: () => toolRate(sample.length, ["-d", "AAA", ...sample]),
  });

  return [
    {
      work: "Mapcode, all codes of a point on land",
      baseline: "Debian's C tool, not printing",
      unit: "points/s",
      atLeast: 1,
      check: () => assert.ok(Array.from(lats, (lat, at) => encodeAll(lat, lons[at]).join()).join("\n") === expected),
      ours: () => rate(lats.length, (at) => encodeAll(lats[at], lons[at])),
      theirs: () => toolRate(lats.length, ["-b"]),
    },
    { ...decoding("Mapcode, decode", decode), atLeast: 1 },
    decoding("Mapcode, decode with the node's GeoJSON", decodeCell),
  ];
};
