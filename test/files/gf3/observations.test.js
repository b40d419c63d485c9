const assert = require("node:assert/strict");
const gf3 = require("../../../dist/nodes/files/gf3");
const c = require("./cards");
const { TEMP, fails, pick } = require("./tape");

const { parameter: p } = c;

describe("GF3 observations", () => {
  describe("values", () => {
    it("scales without float noise, after looking for the dummy value", () => {
      const cycle = [
        p("TEMP7XXD", "I4", { scale: "0.1" }),
        p("DRYT7XXA", "F7", { offset: "-273.15" }),
        p("DOXY7XXD", "I3", { scale: "5.0", offset: "3.0", dummy: 93 }),
      ];
      assert.deepEqual(pick("value", cycle, [" 236 273.25998", "   3 300.00999"]), [23.6, 0.1, 4993, 0.3, 26.85, null]);
    });

    it("knows the dummy codes of 5.2.5, which apply to the whole part of a real", () => {
      for (const [dummy, stored] of Object.entries({
        1: 0,
        11: 1,
        "-11": -1,
        "-12": -11,
        23: 222,
        "-33": -333,
        "-95": -99999,
      })) {
        assert.deepEqual(pick("value", [p("TEMP7XXD", "I6", { dummy })], [c.right(stored, 6), "     7"]), [null, 7]);
      }
      assert.deepEqual(pick("quality", [p("TEMP7XXD", "F5", { dummy: 93 })], ["999.1", "998.9"]), ["missing", "good"]);
    });

    it("reads a blank number as a suspect zero, or by choice as missing", () => {
      const file = c.loneFile([TEMP, p("SECC7XXD", "I2")], ["   5"]);
      const first = (options) => (({ value, quality }) => [value, quality])(gf3.read(file, options).observations[0]);
      assert.deepEqual(
        [first(), first({ blanks: "missing" })],
        [
          [0, "suspect"],
          [null, "missing"],
        ],
      );
    });

    it("applies EEEE to the next parameter, after the scales", () => {
      const cycle = [
        p("EEEE7XXN", "I3", { dummy: 93 }),
        p("ABCD2XXN", "I3"),
        p("EEEE7XXN", "I2"),
        p("CPHL7XXD", "I2", { scale: "0.1" }),
      ];
      assert.deepEqual(pick("value", cycle, ["  2123-711", "999123 011"]), [12300, 1.1e-7, null, 1.1]);
    });

    it("takes a unit from the table, or from the label where the code says so", () => {
      const units = {
        WSPD7XXA: "(KNOTS)",
        WSPD5QQA: "",
        WSPD6XXA: "WIND (KNOTS)",
        TEMP2XXN: "X (MG/M**3)",
        COND2XXD: "C (MS/CM)",
        ABCD2XXN: "",
      };
      const cycle = Object.entries(units).map(([code, label]) => p(code, "I1", { label }));
      assert.deepEqual(pick("unit", cycle, ["111111"]), ["m/s", "m/s", "KNOTS", "mg/m³", "MS/CM", ""]);
    });

    it("names coded values", () => {
      const cycle = [
        p("WWCD7XXA", "I2"),
        p("CLDT7XXA", "A1"),
        p("SEAS7XXD", "A1"),
        p("CAST7AAN", "A3"),
        p("GGIN7GGN", "A20"),
      ];
      assert.deepEqual(pick("meaning", cycle, [` 5/4XBT${"1 8".padEnd(20)}`]), [
        ...["Haze", "Cloud not visible", "Moderate", "Expendable BT"],
        "Knots, certified instrument; Significant depths",
      ]);
    });
  });

  describe("quality", () => {
    const flagged = (code, flags) =>
      pick(
        "quality",
        [TEMP, p(code, "A1")],
        Array.from(flags, (flag) => `12${flag}`),
      );

    it("follows the GF3 and IGOSS flags, and doubts any other", () => {
      assert.deepEqual(flagged("FFFF7AAN", " ASQRM"), ["good", "good", "suspect", "suspect", "estimated", "invalid"]);
      assert.deepEqual(flagged("FFFF7GGN", "0123459"), [
        "good",
        "good",
        "suspect",
        "suspect",
        "invalid",
        "corrected",
        "invalid",
      ]);
      assert.deepEqual(flagged("FFFF6XXN", " A"), ["good", "suspect"]);
    });

    it("doubts the unflagged values of a series marked for caution", () => {
      assert.deepEqual(pick("quality", [TEMP, p("FFFF7AAN", "A1")], ["12 ", "12A"], { series: { 5: { 38: "C" } } }), [
        "suspect",
        "good",
      ]);
    });

    it("carries the flags on time and place", () => {
      const cycle = [p("DEPH7XXN", "I1"), p("FFFF7AAN", "A1"), TEMP];
      const header = { header: [p("GGQF7GGN", "A6")], headerText: "114111" };
      assert.deepEqual(pick(["name", "timeQuality", "placeQuality"], cycle, ["5S12", "6A12"], header).slice(1), [
        ["TEMP7XXD", "invalid", "suspect"],
        ["TEMP7XXD", "invalid", undefined],
      ]);
    });

    it("doubts a time or a place that has a blank for a number", () => {
      const cycle = [p("HOUR7ZTN", "I2"), p("DEPH7XXN", "I1"), TEMP];
      assert.deepEqual(pick(["timeQuality", "placeQuality"], cycle, ["13 12", "  012", " 0012"]), [
        [undefined, "suspect"],
        ["suspect", undefined],
        [undefined, undefined],
      ]);
    });

    it("marks a concentration that is only a limit", () => {
      const cycle = [p("CNQF7AAN", "A1"), p("NTRA7XXD", "I1")];
      assert.deepEqual(pick(["limit", "quality"], cycle, ["L5", " 5"]), [
        ["below", "estimated"],
        [undefined, "good"],
      ]);
    });
  });

  describe("place", () => {
    const PLACE = ["lat", "lon", "alt"];
    const series = { 4: { 30: "103000S", 37: "1701500E", 48: "  2000", 54: "    50" } };

    it("comes from the series header, unless parameters give it", () => {
      assert.deepEqual(pick(PLACE, [TEMP], ["12"], { series }), [[-10.5, 170.25, -5]]);
      const cycle = [
        p("LATD7XXN", "I3", { dummy: 93 }),
        p("LATM7XXN", "F5"),
        p("LOND7NSN", "F6"),
        p("DEPH7XXN", "I3"),
        TEMP,
      ];
      assert.deepEqual(
        pick(PLACE, cycle, ["-12-30.0 -4.25 2012", "  0-45.0350.00  012", "999  0.0  1.00  112"], { series }),
        [
          [-12.5, -4.25, -20],
          [-0.75, -10, 0],
          [undefined, undefined, -1],
        ],
      );
      assert.throws(() => pick(PLACE, cycle, [" 91  0.0  1.00  112"]), fails("OUT_OF_RANGE", /LATD7XXN 91/));
    });

    it("adds a height above the sea floor to the floor", () => {
      assert.deepEqual(pick(["name", "alt"], [p("HTSF7XXN", "I2"), TEMP], ["3012"], { series }), [
        ["HTSF7XXN", -170],
        ["TEMP7XXD", -170],
      ]);
    });

    it("gives the coordinates of a bare track as its values", () => {
      assert.deepEqual(pick("value", [p("LATD7XXN", "I2"), p("LOND7XXN", "I2")], ["5012"]), [50, 12]);
    });
  });

  describe("structure", () => {
    it("gives each thermistor of a chain the depth that is its attribute", () => {
      const header = [1, 2].map((ofNo) => p("DEPH7XXN", "I2", { of: "TEMP7XXD", ofNo }));
      const cycle = [1, 2].map((no) => p("TEMP7XXD", "I2", { no }));
      assert.deepEqual(
        pick(["name", "value", "alt", "of", "attributes"], cycle, ["1211"], { header, headerText: "1020" }),
        [
          ["DEPH7XXN_of_TEMP7XXD_1", 10, undefined, "TEMP7XXD_1", undefined],
          ["DEPH7XXN_of_TEMP7XXD_2", 20, undefined, "TEMP7XXD_2", undefined],
          ["TEMP7XXD_1", 12, -10, undefined, { DEPH7XXN_of_TEMP7XXD_1: 10 }],
          ["TEMP7XXD_2", 11, -20, undefined, { DEPH7XXN_of_TEMP7XXD_2: 20 }],
        ],
      );
    });

    it("gives a deviation and a variance the unit of their parameter", () => {
      const cycle = [p("WSPD7XXA", "I1"), p("FFFF7AAN", "A1"), p("SDEV7XXN", "I1"), p("PVAR7XXN", "I1")];
      assert.deepEqual(pick(["unit", "of"], cycle, ["5A24"]).slice(1), [
        ["m/s", "WSPD7XXA"],
        ["(m/s)²", "WSPD7XXA"],
      ]);
    });

    it("takes a method from MMMM, and the unit of an undefined salinity from SALD", () => {
      const cycle = [p("USAL7XXD", "I2"), p("MMMM7AAN", "A2", { of: "USAL7XXD" }), p("SALD7AAN", "A1")];
      const salinities = pick(["name", "method", "unit"], cycle, ["35BSS", "35PRP"]).filter(
        ([name]) => name === "USAL7XXD",
      );
      assert.deepEqual(salinities, [
        ["USAL7XXD", "BS", "g/kg"],
        ["USAL7XXD", "PR", ""],
      ]);
    });

    it("follows a contour through CFLG and PAIR", () => {
      const pairs = [1, 2].flatMap((no) => ["LATD7XXN", "LOND7XXN"].map((code) => p(code, "I2", { no, dummy: 92 })));
      const cycle = [p("CFLG7AAN", "A1"), p("PAIR7XXN", "I1"), ...pairs];
      const found = pick(["sequence", "value"], cycle, ["0210111213", "1114159999", "0120219999"]);
      assert.deepEqual(
        found,
        [10, 11, 12, 13, 14, 15, 20, 21].map((value) => [value < 20 ? 1 : 2, value]),
      );
    });

    it("leaves out the empty channels beyond CHAN", () => {
      const cycle = [1, 2, 3].map((no) => p("TEMP7XXD", "I2", { no, dummy: 92 }));
      assert.deepEqual(pick("value", cycle, ["129999"], { header: [p("CHAN7XXN", "I1")], headerText: "2" }), [
        12,
        null,
      ]);
    });

    it("joins the records of a spectrum through CCCC", () => {
      const header = [p("CCCC7AAN", "A1"), p("HHMM7ZTN", "I4"), p("EEEE7XXN", "I2"), p("BAND7XXN", "I1")];
      const file = (...areas) =>
        c
          .chain(
            c.fileHeader(),
            c.definition("4", "(A1,I4,I2,I1,I1,1891X)", header, [p("VSDN7XXD", "I1")]),
            c.seriesHeader(),
            areas.map((area, index) => c.dataCycles(1, area, { before: index, number: index + 1 })),
          )
          .join("");
      const { observations, file: parsed } = gf3.read(file("11200-251", "01200-252", "01500-253"));
      assert.deepEqual(
        observations.map(({ sequence, value, time }) => [sequence, value, time.slice(11, 13)]),
        [
          [1, 0.05, "12"],
          [1, 1, "12"],
          [1, 2, "12"],
          [2, 0.05, "15"],
          [2, 3, "15"],
        ],
      );
      assert.deepEqual(gf3.read(gf3.write(parsed)).observations, observations);
      assert.throws(() => gf3.read(file("11200-251")), fails("MALFORMED", /since CCCC says/));
      assert.throws(() => gf3.read(file("11200-251", "01300-252")), fails("MALFORMED", /HHMM7ZTN: expected the value/));
    });
  });
});
