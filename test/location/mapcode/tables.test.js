const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { parse } = require("csv-parse/sync");
const { ALPHABETS, territories } = require("../../../dist/nodes/location/mapcode");
const { alphabetRows, rectangleRecords } = require("../../../dist/nodes/location/mapcode/tables");
const { ROOT, scratchFolder } = require("../../support/flow");
const { needsShared } = require("../../support/needs");

const STORED = path.join(ROOT, "nodes/location/mapcode/data");

describe("Mapcode tables", () => {
  it("are what the script builds from the source tables", function () {
    const built = scratchFolder();
    execFileSync(process.execPath, [
      path.join(ROOT, ".tools/mapcode-tables.mjs"),
      needsShared(this, "data/mapcode"),
      built,
    ]);
    assert.deepEqual(fs.readdirSync(built), fs.readdirSync(STORED));
    for (const name of fs.readdirSync(built)) {
      assert.ok(fs.readFileSync(path.join(built, name)).equals(fs.readFileSync(path.join(STORED, name))), name);
    }
  });

  it("unpack to every row of the source", function () {
    const rows = parse(fs.readFileSync(needsShared(this, "data/mapcode/rectangles.csv")), { from: 2 });
    const unpacked = territories().flatMap((_, index) =>
      rectangleRecords(index).map((record) => [
        ...[index, ...record.corners, record.prefixLength, record.postfixLength, record.recType, record.recLetter],
        ...[record.smartDiv, record.isNameless, record.isNonEncoding, record.isSpecialShape].map(Number),
      ]),
    );
    assert.deepEqual(unpacked.map(String), rows.map(String));
  });

  it("list 533 territories and 28 alphabets", () => {
    assert.equal(territories().length, 533);
    assert.deepEqual(
      territories().find(({ code }) => code === "IN-OR"),
      { code: "IN-OR", name: "Odisha", aliases: ["IN-OD"], parent: "IND" },
    );
    assert.equal(ALPHABETS.length, 28);
    assert.deepEqual(
      alphabetRows()
        .map(([name]) => name)
        .sort(),
      ALPHABETS.toSorted(),
    );
  });

  it("load on first use", () => {
    const script = `
      const loaded = () => Object.keys(require.cache).filter((file) => file.endsWith(".json")).length;
      const mapcode = require("./dist/nodes/location/mapcode");
      const before = loaded();
      mapcode.encode(52, 5);
      console.log(before + " " + loaded());`;
    assert.equal(execFileSync(process.execPath, ["-e", script], { cwd: ROOT, encoding: "utf8" }), "0 2\n");
  });
});
