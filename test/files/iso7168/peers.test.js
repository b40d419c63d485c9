const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const path = require("node:path");
const { aggregate, read, write } = require("../../../dist/nodes/files/iso7168");
const { scratchFolder } = require("../../support/flow");
const { seeded } = require("../../support/fuzz");
const { needsProgram, needsPython } = require("../../support/needs");
const { minutes } = require("./sample");

const STATISTICS = ["mean", "geometricMean", "standardDeviation", "geometricStandardDeviation", "maximum", "minimum"];

const PYTHON = `
import json, math, statistics as s, sys
def spread(values): return math.exp(s.stdev(map(math.log, values)))
quarters = json.load(sys.stdin)
json.dump([f(q) for f in (s.fmean, s.geometric_mean, s.stdev, spread, max, min) for q in quarters], sys.stdout)`;

/** Reads a file by the formats of Table 4, and prints each datum. */
const FORTRAN = `
program table4
  character(3) code; character(5) site, unused, alt; character(16) name; character(10) unit, lat
  character(18) method; character(20) place; character(11) lon; character q(99999)
  integer m, b, i, j, sites, height, upper, lower, offset, scale, parameter, kind, t(20), samples, power, n, v(99999)
  read (*, '(/////2I5)') m, b
  do i = 1, m
    read (*, '(I3,A3,A16,A10,A18,I5,A5,2I6)') sites, code, name, unit, method, height, unused, upper, lower
    do j = 1, sites
      read (*, '(A5,A20,I4,A10,A11,A5,I5)') site, place, offset, lat, lon, alt, scale
    end do
  end do
  do i = 1, b
    read (*, '(A3,A5,I3,I2,20I2,2I4,I5)') code, site, parameter, kind, t, samples, power, n
    read (*, '(12(A1,I5))') (q(j), v(j), j = 1, n)
    do j = 1, n
      print '(A,1X,A,1X,I0,1X,I0,1X,A,1X,I0,A,I0)', trim(code), site, offset, kind, q(j), v(j), 'e', power
    end do
  end do
  read (*, '(I5)') n
end`;

describe("ISO 7168-2, beside independent programs", () => {
  const random = seeded();
  const day = minutes(-60, 1380, () => Math.round(1000 * Math.exp(3 * random())) / 100);
  const measures = STATISTICS.map((statistic) => ({ name: "ozone", measurand: "08", statistic }));
  const sites = [{ code: "13241", name: "Harbour", lat: 48.8566, lon: 2.3522, alt: 35.5 }];
  const { content } = write(aggregate(day, { measures, sites, utcOffset: 1 })[0]);

  function expected(context) {
    const quarters = Array.from({ length: 96 }, (_, index) =>
      day.slice(15 * index, 15 * index + 15).map(({ value }) => value),
    );
    const python = needsPython(context, "statistics", "python3");
    return JSON.parse(execFileSync(python, ["-c", PYTHON], { input: JSON.stringify(quarters) }));
  }

  function assertClose(values, figures) {
    assert.equal(values.length, 6 * 96);
    // Half of the last digit, which is at most a hundredth for values under 1000.
    values.forEach((value, index) => assert.ok(Math.abs(value - figures[index]) <= 0.0050001, `${value} at ${index}`));
  }

  it("has the statistics of Python's standard library", function () {
    assertClose(
      read(content).observations.map(({ value }) => value),
      expected(this),
    );
  });

  it("is read by gfortran with the formats of Table 4", function () {
    const program = path.join(scratchFolder(), "table4");
    execFileSync(needsProgram(this, "gfortran"), ["-x", "f95", "-ffree-form", "-o", program, "-"], { input: FORTRAN });
    const rows = execFileSync(program, { input: content, encoding: "utf8" }).trim().split("\n");
    rows.forEach((row, index) => assert.ok(row.startsWith(`08 13241 10 ${Math.floor(index / 96) + 1} U `), row));
    assertClose(
      rows.map((row) => Number(row.split(" ")[5])),
      expected(this),
    );
  });
});
