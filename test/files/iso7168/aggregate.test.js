const assert = require("node:assert/strict");
const fc = require("fast-check");
const { aggregate, read, write } = require("../../../dist/nodes/files/iso7168");
const { at, average, minutes, reading } = require("./sample");

/** What a reader finds in the first file. `row` changes the one measure. */
function written(observations, row = {}, options = {}) {
  const [file] = aggregate(observations, { measures: [{ name: "ozone", measurand: "08", ...row }], ...options });
  return read(write(file).content);
}

/** The first intervals, each as its qualifier and value. */
function slots(count, ...rest) {
  const { observations } = written(...rest);
  return observations.slice(0, count).map(({ code, value }) => code + (value ?? ""));
}

const first = (...rest) => slots(1, ...rest)[0];
const spread = (values, more) => values.map((value, index) => reading((15 * index) / values.length, value, more));
const decimals = (count, code = "08") => ({ measurands: [{ code, decimals: count }] });

describe("ISO 7168-2, making intervals", () => {
  it("lays out a whole day, with N for each gap", () => {
    const { file } = written([...minutes(0, 15, (minute) => minute), ...minutes(30, 45, 20.5)]);
    // prettier-ignore
    assert.deepEqual(file.blocks, [{
      measurand: "08", site: "00001", dataType: "mean", parameter: 0, start: "2026-03-01T00:00", duration: "P1D",
      interval: "PT15M", samplingTime: "PT1M", samples: 15, exponent: -1, qualifiers: "UNU".padEnd(96, "N"),
      values: [7, null, 20.5, ...Array(93).fill(null)],
    }]);
  });

  it("works out one interval of many readings in any order", () => {
    // 7919 is prime, so this gives each of 0 to 19,999 once.
    const values = Array.from({ length: 20000 }, (_, index) => (index * 7919) % 20000);
    const readings = values.map((value, index) => reading(index * 0.072, value)).reverse();
    const of = (statistic, percentile) => first(readings, { statistic, percentile }, { interval: "P1D" });
    // 9999.5, the 19,600th, and √(20,000 × 20,001 ÷ 12).
    assert.deepEqual([of("maximum"), of("percentile", 98)], ["U19999", "U19599"]);
    assert.deepEqual([of("mean"), of("standardDeviation")], ["U9999.5", "U5773.6"]);
  });

  it("works out each statistic", () => {
    const of = (statistic, percentile) =>
      first(spread([2, 4, 4, 4, 5, 5, 7, 9]), { statistic, percentile }, decimals(3));
    assert.deepEqual([of("mean"), of("minimum"), of("maximum")], ["U5", "U2", "U9"]);
    assert.deepEqual([of("percentile", 50), of("percentile", 50.1), of("percentile", 92.5)], ["U4", "U5", "U9"]);
    // √(32/7), and the eighth root of 201,600.
    assert.deepEqual([of("standardDeviation"), of("geometricMean")], ["U2.138", "U4.603"]);
    assert.equal(first(spread([1, 10, 100]), { statistic: "geometricStandardDeviation" }), "U10");
    assert.equal(first(spread([0.1, 0.1, 0.1]), { statistic: "standardDeviation" }), "U0");
  });

  it("marks a statistic that does not exist", () => {
    assert.equal(first(spread([1, 0, 3]), { statistic: "geometricMean" }), "I");
    assert.equal(first([reading(0, 1)], { statistic: "standardDeviation", every: 900 }), "I");
  });

  it("takes wind direction as a vector", () => {
    const wind = (values, statistic, unit = "°") =>
      first(spread(values, { unit }), { measurand: "52", statistic }, decimals(1, "52"));
    assert.deepEqual([wind([350, 20]), wind([340, 10]), wind([350, 10]), wind([90, 270])], ["U5", "U355", "U0", "I"]);
    assert.equal(wind([Math.PI, Math.PI / 2], "mean", "rad"), "U135");
    // By Yamartino: asin(sin 10°) × (1 + 0.1547 sin³ 10°) is 10.008°.
    assert.equal(wind([350, 10], "standardDeviation"), "U10");
  });

  it("sums an amount into the interval that it built up in", () => {
    const files = aggregate([reading(0, 9), reading(5, 0.1), reading(10, 0.2), reading(15, 0.4)], {
      measures: [{ name: "ozone", measurand: "60", statistic: "accumulation" }],
    });
    assert.deepEqual([files[0].blocks[0].values[95], files[1].blocks[0].values[0]], [9, 0.7]);
    assert.equal(files[1].blocks[0].qualifiers.slice(0, 2), "UN");
  });

  describe("data capture", () => {
    it("needs 75 % by default", () => {
      assert.deepEqual([first(minutes(0, 12, 5)), first(minutes(0, 11, 5))], ["U5", "I5"]);
      assert.equal(first(minutes(0, 45, 5), {}, { interval: "PT1H" }), "U5");
      assert.equal(first(minutes(0, 44, 5), {}, { interval: "PT1H" }), "I5");
      assert.equal(first(minutes(0, 8, 5), {}, { capture: 50 }), "U5");
    });

    it("counts time, so that a burst of readings does not fill an interval", () => {
      const burst = Array.from({ length: 60 }, (_, second) => reading(second / 60, 5));
      assert.deepEqual([first(burst), first(burst, { every: 60 })], ["I5", "I5"]);
    });

    it("allows for jitter, and for readings that are out of step with the intervals", () => {
      const jittered = minutes(0, 30, 5).map((_, minute) => reading(minute + (minute % 2) * 0.4, 5));
      assert.deepEqual(slots(2, jittered, { every: 60 }, { capture: 99 }), ["U5", "U5"]);
      const tenths = [7, 17, 27, 37, 47, 57].map((minute) => reading(minute, minute));
      assert.deepEqual(slots(5, tenths), ["U7", "U22", "U37", "U52", "N"]);
    });

    it("judges sparse readings by the spacing that was set", () => {
      const sparse = [0, 5, 10].map((minute) => reading(minute, 5));
      assert.deepEqual([first(sparse), first(sparse, { every: 60 }), first(sparse.slice(0, 1))], ["U5", "I5", "I5"]);
    });

    it("keeps calibration and faults out of a mean, and names them when too little is left", () => {
      const letters = {
        calibration: "C",
        zero: "Z",
        maintenance: "M",
        faulty: "F",
        drift: "D",
        invalid: "I",
        suspect: "I",
      };
      for (const [quality, letter] of Object.entries(letters)) {
        const from = (minute) => first([...minutes(0, minute, 5), ...minutes(minute, 15, 400, { quality })]);
        assert.deepEqual([from(12), from(11), from(0)], ["U5", `${letter}5`, letter]);
      }
      assert.equal(
        first([...minutes(0, 4, 0, { quality: "zero" }), ...minutes(4, 15, null, { quality: "faulty" })]),
        "F",
      );
      assert.equal(first(minutes(0, 15, null, { quality: "missing" })), "N");
    });

    it("says when a corrected or estimated reading went in", () => {
      const ending = (quality) => first([...minutes(0, 14, 5), reading(14, 20, { quality })]);
      assert.deepEqual([ending("corrected"), ending("estimated")], ["O6", "E6"]);
    });
  });

  describe("averages already made", () => {
    it("are taken as they are, before any raw reading", () => {
      const given = [average(0, 15, 12.345), average(15, 30, 400, { quality: "calibration" })];
      assert.deepEqual(slots(3, [...given, ...minutes(0, 45, 7)]), ["U12.345", "C400", "U7"]);
      const [block] = written(given).file.blocks;
      assert.deepEqual([block.samplingTime, block.samples], ["PT15M", 1]);
    });

    it("give way to raw readings where they are missing", () => {
      assert.equal(first([average(0, 15, null, { quality: "missing" }), ...minutes(0, 15, 7)]), "U7");
    });

    it("are combined by their length, and no time counts twice", () => {
      const hour = (...given) => first(given, {}, { interval: "PT1H" });
      assert.equal(hour(average(0, 45, 10), average(45, 60, 30), average(15, 30, 99)), "U15");
      assert.equal(hour(average(0, 15, 1), average(15, 30, 2), average(45, 60, 6)), "U3");
      assert.equal(hour(average(0, 15, 1), average(15, 30, 2), average(45, 60, 6, { quality: "zero" })), "Z1.5");
    });

    it("are refused if they cross an interval's edge", () => {
      for (const given of [average(0, 60, 1), average(5, 20, 1)]) {
        assert.throws(() => first([given]), { code: "DOES_NOT_FIT", message: /within one interval of PT15M/ });
      }
    });

    it("never pass for another statistic", () => {
      assert.throws(() => first([average(0, 15, 1)], { statistic: "maximum" }), /is not its maximum/);
      assert.equal(
        first([average(0, 15, 1, { name: "o3Maximum" })], { name: "o3Maximum", statistic: "maximum" }),
        "U1",
      );
      const row = { name: "o3StandardDeviation", statistic: "standardDeviation" };
      assert.throws(() => first([average(0, 5, 1, { name: row.name })], row), /from those of its parts/);
      const measures = ["mean", "maximum"].map((statistic) => ({ name: "ozone", measurand: "08", statistic }));
      const [file] = aggregate([average(0, 15, 7.5), ...minutes(0, 15, (minute) => minute)], { measures });
      assert.deepEqual(
        file.blocks.map(({ values }) => values[0]),
        [7.5, 14],
      );
    });

    it("are all that a formula takes", () => {
      const rest = [{ statistic: "formula" }, { comment: "AOT40" }];
      assert.equal(first([average(0, 15, 3)], ...rest), "U3");
      assert.throws(() => first([reading(0, 3)], ...rest), /must come with its start/);
    });

    it("come back unchanged, whatever their sizes, order and repeats", () => {
      const value = fc.tuple(fc.integer({ min: -9999, max: 99999 }), fc.integer({ min: -8, max: 4 }));
      const quality = fc.constantFrom("good", "corrected", "estimated", "drift", "calibration", "zero", "faulty");
      const order = fc.constantFrom("temporal", "spatial");
      const data = fc.array(fc.tuple(fc.constantFrom("A", "B"), fc.nat(95), value, quality), {
        minLength: 1,
        maxLength: 60,
        size: "max",
      });
      fc.assert(
        fc.property(data, order, (rows, order) => {
          const given = rows.map(([source, slot, [raw, exponent], quality]) =>
            average(15 * slot, 15 * slot + 15, Number(`${raw}e${exponent}`), { source, quality }),
          );
          const bySlot = (list) =>
            new Map(list.map((each) => [each.source + each.start, [each.value, each.quality, each.unit]]));
          const { observations } = read(write(aggregate(given, { order })[0]).content);
          assert.equal(observations.length, 96 * new Set(rows.map(([source]) => source)).size);
          assert.deepEqual(bySlot(observations.filter(({ code }) => code !== "N")), bySlot(given));
        }),
      );
    });
  });

  describe("resolution", () => {
    it("gives a value that does not fit a block of its own, so that the others keep their digits", () => {
      const { file } = written([average(0, 15, 12.34), average(15, 30, 1234567), average(30, 45, 0.05)]);
      // prettier-ignore
      assert.deepEqual(file.blocks.map(({ start, exponent, values }) => [start.slice(11), exponent, values[0]]), [
        ["00:00", -2, 12.34], ["00:15", 2, 1234600], ["00:30", -2, 0.05],
      ]);
    });

    it("keeps the digits of a small mean, and rounds to the decimals that were set", () => {
      assert.equal(first(spread([0.0001, 0.0001, 0.0002])), "U0.00013333");
      assert.deepEqual(slots(2, [average(0, 15, 1.005), average(15, 30, -2.675)], {}, decimals(2)), [
        "U1.01",
        "U-2.68",
      ]);
    });

    it("splits a series of more data than a block holds", () => {
      const [file] = aggregate([average(0, 5, 1)], { period: "year", interval: "PT5M" });
      assert.deepEqual(
        read(write(file).content).file.blocks.map(({ values }) => values.length),
        [99999, 365 * 288 - 99999],
      );
    });
  });
});

describe("ISO 7168-2, units", () => {
  const convert = (value, from, unit, measurand = "08", options = {}) =>
    written([average(0, 15, value, { unit: from })], { unit, measurand }, options).observations[0].value;

  it("converts within a quantity", () => {
    assert.deepEqual([convert(0.0412, "mg/m³", "µg/m³"), convert(680, "ppm", "%", "17")], [41.2, 0.068]);
    assert.deepEqual(
      [convert(273.25, "K", "°C", "54"), convert(-40, "°F", "degC", "54"), convert(100, "°C", "°F", "54")],
      [0.1, -40, 212],
    );
    assert.deepEqual([convert(36, "km/h", "m/s", "51"), convert(101.3, "kPa", "hPa", "53")], [10, 1013]);
  });

  it("converts a gas at the reference temperature, and says so", () => {
    // An ideal gas fills 24.055 L/mol at 20 °C and 22.414 L/mol at 0 °C. NO₂ has 46.005 g/mol.
    assert.equal(convert(100, "ppb", "µg/m³", "03"), 191.25);
    assert.equal(convert(100, "ppb", "µg/m³", "03", { referenceTemperature: 0 }), 205.25);
    assert.equal(convert(0.19125, "mg/m³", "ppb", "03"), 100);
    const { comments } = written([average(0, 15, 1, { unit: "ppb" })], { unit: "µg/m³" }).file;
    assert.deepEqual(comments, ["08: from ppb at 20 degC and 101.325 kPa, with 47.997 g/mol."]);
  });

  it("converts a spread without the zero of its unit", () => {
    const name = "temperatureStandardDeviation";
    const row = { name, measurand: "54", statistic: "standardDeviation", unit: "°C" };
    assert.equal(first([average(0, 15, 1.8, { name, unit: "°F" })], row), "U1");
  });

  it("keeps a geometric standard deviation, which has no unit, with its measurand", () => {
    const factor = average(0, 15, 1.5, { name: "ozoneGeometricStandardDeviation", unit: "" });
    const [{ measurands, blocks }] = aggregate([average(0, 15, 40), factor]);
    assert.deepEqual([measurands.length, measurands[0].unit, blocks[1].values[0]], [1, "ug/m3", 1.5]);
  });

  it("refuses a unit that it cannot convert or spell", () => {
    for (const [from, code] of [
      ["°C", "08"],
      ["ppb", "24"],
      ["constructor", "08"],
      ["Mg/m³", "08"],
    ]) {
      assert.throws(() => convert(1, from, "µg/m³", code), { code: "UNSUPPORTED", message: /cannot be converted/ });
    }
    assert.throws(() => convert(1, "particles/cm³", ""), { code: "DOES_NOT_FIT", message: /The unit/ });
  });

  it("takes a reading with no unit to be in its row's, and with none in the row keeps to the first", () => {
    assert.equal(written([average(0, 15, 3, { unit: "" })], { unit: "ppb" }).observations[0].unit, "ppb");
    assert.deepEqual(slots(2, [average(0, 15, 3), average(15, 30, 0.004, { unit: "mg/m³" })]), ["U3", "U4"]);
  });
});

describe("ISO 7168-2, periods and mapping", () => {
  const namesOf = (observations, options) => aggregate(observations, options).map((file) => write(file).name);

  it("starts each period at midnight in site time", () => {
    const given = [average(-90, -75, 1), average(-75, -60, 2), average(-60, -45, 3)];
    assert.deepEqual(namesOf(given, { utcOffset: 1, station: "13241" }), ["13241059.26U", "13241060.26U"]);
    const { observations } = read(write(aggregate(given, { utcOffset: 1 })[1]).content);
    assert.deepEqual([observations[0].start, observations[0].value], [at(-60), 3]);
  });

  it("makes each kind of file", () => {
    const given = [-365, -1, 0].map((day) => average(day * 1440, day * 1440 + 1440, day));
    const options = { interval: "P1D", station: "XD345", qualifier: "V", letters: "A" };
    assert.deepEqual(namesOf(given, { ...options, period: "month" }), ["XD345A03.25V", "XD345A02.26V", "XD345A03.26V"]);
    assert.deepEqual(namesOf(given, { ...options, period: "year" }), ["XD345--A.25V", "XD345--A.26V"]);
    const { name, content } = write(aggregate(given, { ...options, period: "multiannual" })[0]);
    assert.equal(name, "XD345--A.--V");
    const found = read(content).observations.filter(({ code }) => code === "U");
    assert.deepEqual(
      found.map(({ start, value }) => [start, value]),
      given.map(({ start, value }) => [start, value]),
    );
  });

  it("makes monthly means of daily ones", () => {
    const days = Array.from({ length: 31 }, (_, day) => average(day * 1440, day * 1440 + 1440, day));
    assert.deepEqual(slots(4, days, {}, { period: "year", interval: "P1M" }), ["N", "N", "U15", "N"]);
  });

  it("writes a block for each interval in spatial order", () => {
    const sites = [{ code: "A" }, { code: "B" }];
    const measures = sites.map(({ code }) => ({ source: code, name: "ozone", site: code, measurand: "08" }));
    const [file] = aggregate([average(0, 720, 2, { source: "B" })], {
      sites,
      measures,
      order: "spatial",
      interval: "PT12H",
    });
    assert.deepEqual(
      file.measurands[0].sites.map(({ code }) => code),
      ["B", "A"],
    );
    assert.deepEqual(
      file.blocks.map(({ site, values }) => [site, values]),
      [
        ["00000", [2, null]],
        ["00000", [null, null]],
      ],
    );
  });

  it("maps known names by itself, and no others", () => {
    const codeOf = (name) => {
      const [{ measurand, dataType, parameter }] = aggregate([reading(1, 1, { name })])[0].blocks;
      return `${measurand} ${dataType} ${parameter}`;
    };
    // prettier-ignore
    assert.deepEqual(["no2", "pm25", "ozoneVariant2Percentile92p5", "measurandX1GeometricStandardDeviation"].map(codeOf), [
      "03 mean 0", "39 mean 0", "082 percentile 925", "X1 geometricStandardDeviation 0",
    ]);
    for (const name of ["voc", "__proto__", "precipitation"]) assert.throws(() => codeOf(name), { code: "UNMAPPED" });
  });

  it("takes a site's position from its observations, and marks simulated ones", () => {
    const { file, observations } = written([average(0, 15, 1, { lat: 48.5, lon: -2.25, simulated: true })]);
    assert.deepEqual([observations[0].lat, observations[0].lon, observations[0].simulated], [48.5, -2.25, true]);
    assert.match(file.comments[0], /SIMULATED/);
  });

  it("refuses a value that is no number, and a year that would read back wrongly", () => {
    for (const value of ["high", true, 1e13]) assert.throws(() => first([reading(0, value)]), { code: "DOES_NOT_FIT" });
    assert.throws(() => first([reading(0, 1)], {}, { pivot: 1900 }), /2026 would read back as 1926/);
  });

  it("refuses at the start any option that would hold a file up", () => {
    const row = { name: "ozone", measurand: "08" };
    for (const [options, message] of [
      [{ interval: "PT7M" }, /must divide a day/],
      [{ interval: "P1M" }, /must divide a day/],
      [{ utcOffset: 5.75 }, /tenths of an hour/],
      [{ measures: [{ ...row, measurand: "Q7" }] }, /Measure 1: "Q7" is not a code of Annex B/],
      [{ measures: [row, { ...row, name: "o3" }] }, /Measures 1 and 2 both give the mean of 08/],
      [
        {
          measures: [
            { ...row, unit: "ppb" },
            { ...row, site: "B", unit: "ppm" },
          ],
        },
        /in both ppb and ppm/,
      ],
      [{ measures: [{ ...row, measurand: "52", statistic: "maximum" }] }, /no maximum/],
      [{ measures: [{ ...row, statistic: "percentile", percentile: 99.79 }] }, /only one decimal/],
      [{ measures: [{ ...row, site: "B" }], sites: [{ code: "A" }] }, /no site has the code "B"/],
      [{ sites: [{ code: "000" }] }, /kept for data in spatial order/],
      [{ sites: [{ code: "A", name: "x".repeat(21) }] }, /its field holds 20/],
      [{ supplier: { name: "Москва" } }, /7-bit/],
      [{ measures: [row], order: "spatial", period: "year", interval: "PT5M" }, /a file holds 99999/],
    ]) {
      assert.throws(() => aggregate([], options), { name: "FieldstationError", message });
    }
  });
});
