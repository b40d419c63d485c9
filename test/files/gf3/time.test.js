const assert = require("node:assert/strict");
const c = require("./cards");
const { TEMP, fails, pick } = require("./tape");

const { parameter: p } = c;

describe("GF3 times", () => {
  const times = (parts, cycles, options) =>
    pick(
      "time",
      [...parts.map(([code, field, more]) => p(code, field, more)), TEMP],
      cycles.map((text) => `${text}12`),
      options,
    );
  const at = (...texts) => texts.map((text) => new Date(`${text}Z`).toISOString());

  it("builds it from any of the parameters of table 7B", () => {
    const seconds = ["SECS7ZTN", "I3", { scale: "0.1" }];
    const ordinal = [["YEAR7ZTN", "I4"], ["DAYS7ZTN", "I3"], ["HOUR7ZTN", "I2"], ["MINS7ZTN", "I2"], seconds];
    assert.deepEqual(times(ordinal, ["1988366235959" + "5"]), at("1988-12-31T23:59:59.5"));
    assert.deepEqual(
      times(
        [
          ["YEAR7ZTN", "I4"],
          ["DAYS7ZTN", "F6"],
        ],
        ["1987 32.25"],
      ),
      at("1987-02-01T06:00"),
    );
    assert.deepEqual(
      times(
        [
          ["YEAR7ZTN", "I2"],
          ["MNTH7ZTN", "I2"],
        ],
        ["8611"],
      ),
      at("1986-11-01T00:00"),
    );
    assert.deepEqual(
      times(
        [
          ["YEAR7ZTN", "I4"],
          ["DATE7ZTN", "A4"],
          ["TIME7ZTN", "I6"],
        ],
        ["19861231240000"],
      ),
      at("1987-01-01T00:00"),
    );
  });

  it("adds the zone to a local time, and refuses one with no zone", () => {
    const local = [
      ["YEAR7LTN", "I4"],
      ["DATE7LTN", "I4"],
      ["HHMM7LTN", "I4"],
    ];
    const zone = { header: [p("ZONE7XXN", "F4")], headerText: "-5.5" };
    assert.deepEqual(times(local, ["1987 101 200"], zone), at("1986-12-31T20:30"));
    assert.throws(() => times(local, ["1987 101 200"]), fails("AMBIGUOUS", /data cycle 1: its time is local/));
  });

  it("takes a missing date from the series, across midnight and the new year", () => {
    const series = { 4: { 2: "19861231223000" } };
    assert.deepEqual(
      times([["HOUR7ZTN", "I2"]], ["22", "23", " 0"], { series }),
      at("1986-12-31T22:00", "1986-12-31T23:00", "1987-01-01T00:00"),
    );
    assert.deepEqual(
      times([["DATE7ZTN", "I4"]], ["1231", " 101"], { series }),
      at("1986-12-31T00:00", "1987-01-01T00:00"),
    );
    const short = { 4: { 2: "19860704100000", 16: "19860704120000" } };
    assert.deepEqual(
      times([["HOUR7ZTN", "I2"]], ["12", "10"], { series: short }),
      at("1986-07-04T12:00", "1986-07-04T10:00"),
    );
  });

  it("counts elapsed time, or regular intervals, from the start", () => {
    assert.deepEqual(
      times(
        [
          ["ETHR7XXN", "I2"],
          ["ETMN7XXN", "I2"],
        ],
        ["2530"],
      ),
      at("1986-07-05T13:30"),
    );
    const regular = { header: [p("NTMN7PRN", "I2")], headerText: "20" };
    assert.deepEqual(times([], ["", ""], regular).slice(1), at("1986-07-04T12:00", "1986-07-04T12:20"));
    assert.deepEqual(
      times([["DEPH7XXN", "I1"]], ["1", "2"], regular).slice(1),
      at("1986-07-04T12:00", "1986-07-04T12:00"),
    );
    const ended = { ...regular, series: { 4: { 16: "19860704121000" } } };
    assert.throws(() => times([], ["", ""], ended), fails("AMBIGUOUS", /data cycle 2: .* after the end/));
  });

  it("gives an interval its start and end", () => {
    const start = [p("YEAR7ZSN", "I4"), p("DATE7ZSN", "I4"), p("HHMM7ZSN", "I4")];
    const expected = [at("1986-07-04T23:50", "1986-07-05T00:10")];
    assert.deepEqual(pick(["start", "time"], [...start, p("HHMM7ZEN", "I4"), TEMP], ["1986 7042350  1012"]), expected);
    assert.deepEqual(
      pick(["start", "time"], [...start, TEMP, p("DRMN7PRN", "I2")], ["1986 70423501220"]).slice(0, 1),
      expected,
    );
  });

  it("gives the span that is known when the time is absent", () => {
    const cycle = [p("YEAR7ZTN", "I4"), p("DATE7ZTN", "I4"), p("HHMM7ZTN", "I4", { dummy: 94 }), TEMP];
    assert.deepEqual(pick(["start", "time"], cycle, ["1986 704999912"]), [at("1986-07-04T00:00", "1986-07-05T00:00")]);
    assert.deepEqual(pick(["start", "time"], [TEMP], ["12"], { series: { 4: { 16: "19860704130000" } } }), [
      at("1986-07-04T12:00", "1986-07-04T13:00"),
    ]);
    assert.deepEqual(pick(["time", "undated"], [TEMP], ["12"], { series: { 4: { 2: "9".repeat(14) } } }), [
      [...at("1987-03-12T00:00"), true],
    ]);
  });

  it("takes no date from a header that gives only the month", () => {
    const series = { 4: { 2: "198607".padEnd(14), 16: "198608" } };
    assert.deepEqual(pick(["start", "time"], [p("HOUR7ZTN", "I2"), TEMP], ["1012"], { series }), [
      at("1986-07-01T00:00", "1986-09-01T00:00"),
    ]);
  });

  it("refuses a time that no calendar has", () => {
    for (const text of ["1987 2291200", "198713011200", "1987 1011260", "1987 101-100"]) {
      assert.throws(
        () =>
          times(
            [
              ["YEAR7ZTN", "I4"],
              ["DATE7ZTN", "I4"],
              ["HHMM7ZTN", "I4"],
            ],
            [text],
          ),
        fails("OUT_OF_RANGE", /no calendar/),
      );
    }
  });
});
