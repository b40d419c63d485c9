/*
 * The C tool spends most of its time printing. To time its work alone, it runs with the printing functions of the C
 * library replaced by empty ones, and the time of a run that does nothing is taken off.
 */
const assert = require("node:assert/strict");
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { decode, encodeAll } = require("../../dist/nodes/location/mapcode");
const { positions, samePlace, testSet } = require("../location/mapcode/tool");
const { needsProgram } = require("../support/needs");
const { rate } = require("./measure");

const SILENCED = ["printf", "fprintf", "__printf_chk", "__fprintf_chk", "puts", "putchar"];

function buildSilencer() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "fieldstation-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true }));
  const library = path.join(folder, "silent.so");
  const input = SILENCED.map((name) => `int ${name}(void) { return 0; }`).join("\n");
  execFileSync(needsProgram(undefined, "gcc"), ["-shared", "-fPIC", "-fno-builtin", "-xc", "-o", library, "-"], {
    input,
  });
  return library;
}

module.exports = () => {
  const tool = needsProgram(undefined, "mapcode");
  const env = { LD_PRELOAD: buildSilencer() };

  function milliseconds(args, expectedStatus) {
    const start = performance.now();
    const { status, stdout } = spawnSync(tool, args, { env });
    const elapsed = performance.now() - start;
    assert.deepEqual([status, stdout.length], [expectedStatus, 0]);
    return elapsed;
  }

  /** The idle run gets the same arguments, but stops at an unknown option. */
  const toolRate = (count, [option, ...rest]) =>
    (count * 1000) / (milliseconds([option, ...rest], 0) - milliseconds(["--none", ...rest], 1));

  // The corners and centres of every territory rectangle: points in territories, with five codes each on average.
  const boundaries = testSet(tool, "-b");
  const lats = Float64Array.from(boundaries, ({ lat }) => lat);
  const lons = Float64Array.from(boundaries, ({ lon }) => lon);
  const expected = boundaries.map(({ codes }) => codes.join()).join("\n");
  // As many as fit on a command line. Through JSON, they are texts as a flow brings them, not slices of a long one.
  const sample = JSON.parse(JSON.stringify(boundaries.flatMap(({ codes }) => codes).filter((_, at) => at % 16 === 0)));

  return [
    {
      work: "Mapcode, all codes of a point on land",
      baseline: "Debian's C tool, not printing",
      unit: "points/s",
      atLeast: 1,
      check: () => assert.ok(Array.from(lats, (lat, at) => encodeAll(lat, lons[at]).join()).join("\n") === expected),
      ours: () => rate(lats.length, () => lats.forEach((lat, at) => encodeAll(lat, lons[at]))),
      theirs: () => toolRate(lats.length, ["-b"]),
    },
    {
      work: "Mapcode, decode",
      baseline: "Debian's C tool, not printing",
      unit: "codes/s",
      atLeast: 1,
      check: () => positions(tool, sample).forEach((at, index) => assert.ok(samePlace(decode(sample[index]), at))),
      ours: () => rate(sample.length, () => sample.forEach((code) => decode(code))),
      theirs: () => toolRate(sample.length, ["-d", "AAA", ...sample]),
    },
  ];
};
