const assert = require("node:assert/strict");
const fc = require("fast-check");
const gf3 = require("../../../dist/nodes/files/gf3");
const { fuzz } = require("../../support/fuzz");
const c = require("./cards");
const { RECORDS, fails } = require("./tape");

const TIME = "2026-03-01T12:00:00.000Z";
const reading = (more) => ({
  source: "MAST",
  name: "DRYT7XXA",
  value: 1,
  unit: "°C",
  time: TIME,
  quality: "good",
  ...more,
});
const tapeOf = (observations, options) => gf3.write(gf3.fromObservations(observations, options), options);
const through = (observations, options) => gf3.read(tapeOf(observations, options)).observations;
const recordsOf = (tape) => tape.toString("latin1").match(/.{1920}/gs);
const parsed = () => gf3.read(RECORDS.join("")).file;

/** The rules of sections 2 to 4 that need no parser. */
function assertConforms(tape) {
  assert.equal(tape.length % 1920, 0);
  const records = recordsOf(tape);
  assert.match(records.map((record) => record[0]).join(""), /^A{44}10*3*4*(50*3*4*(6+0*4*7*)+)+58$/);
  assert.doesNotMatch(records.join("").replace(c.TABLE, ""), /[^A-Z0-9 +\-*/><=.,:;()]/);
  records.slice(44, -1).forEach((record, index) => assert.equal(record[1], records[45 + index][0]));
}

describe("GF3 writing", () => {
  describe("a parsed file", () => {
    it("gives the headers and data that were laid out from the standard", () => {
      const tape = gf3.write(parsed());
      assertConforms(tape);
      const written = recordsOf(tape).slice(44);
      // The writer fills the tape header's room for comments before it starts a plain language record.
      assert.equal(written[0].slice(2, 320), RECORDS[2].slice(2, 320));
      for (const index of [5, 6, 9, 10, 13, 16, 17, 19])
        assert.ok(written.includes(RECORDS[index]), `record ${index + 1}`);
    });

    it("reads back the same in each layout and code", () => {
      const original = gf3.read(RECORDS.join(""));
      for (const layout of ["records", "lines1920", "lines80"]) {
        for (const characterCode of ["ascii", "ebcdic"])
          assert.deepEqual(gf3.read(gf3.write(original.file, { layout, characterCode })), original);
      }
    });

    it("makes a whole tape of a lone data file", () => {
      const lone = gf3.read(RECORDS.slice(13, 18).join(""));
      const tape = gf3.write(lone.file, {
        countryCode: "35",
        institution: "Océan",
        tapeName: "T1",
        created: Date.parse(TIME),
      });
      assertConforms(tape);
      assert.equal(
        recordsOf(tape)[44].slice(0, 122),
        `15    35    T1${" ".repeat(27)}FRANCE${" ".repeat(12)}OCEAN${" ".repeat(13)}0011260301260301999999999999${" ".repeat(12)}GF3.2`,
      );
      assert.deepEqual(gf3.read(tape).observations, lone.observations);
    });

    it("continues a long series over series header records, and many parameters over definition records", () => {
      const data = parsed();
      const cycleParameters = Array.from({ length: 50 }, (_, index) => ({
        code: "TEMP7XXD",
        discriminator: index + 1,
        mode: "I",
        width: 4,
      }));
      const cycles = Array.from({ length: 20 }, (_, row) => cycleParameters.map((_, column) => row * 50 + column));
      const file = data.tapes[0].files[1];
      file.seriesDefinition = { cycleParameters };
      file.series[0].seriesData = { sets: [{ header: [], cycles }] };
      const tape = gf3.write(data);
      assertConforms(tape);
      assert.deepEqual(
        recordsOf(tape)
          .filter((record) => record.includes("CAST 7"))
          .map((record) => record.slice(382, 386) + record[396]),
        ["   71", "   71", "   60"],
      );
      assert.deepEqual(gf3.read(tape).file.tapes[0].files[1].series[0].seriesData.sets[0].cycles, cycles);
    });

    it("refuses what does not fit, and says where", () => {
      const refused = (change, message) => {
        const data = parsed();
        change(data.tapes[0].files[0].series[0]);
        assert.throws(() => gf3.write(data), fails("DOES_NOT_FIT", message));
      };
      const cell = (index, value) => (series) => (series.cycleData.sets[0].cycles[2][index] = value);
      refused(
        cell(3, 12.345),
        /^tapes\[0\]: files\[0\]: series\[0\]: cycleData: sets\[0\].cycles\[2\]: SLEV7XXD is 12.345, which I4/,
      );
      refused(cell(3, 0.0005), /in steps of 0.001/);
      refused(cell(3, 9.999), /read as its dummy value/);
      refused(cell(0, null), /has no dummy value/);
      refused((series) => (series.header.identifier = "THIRTEEN LONG"), /identifier must be text of at most 12/);
      refused((series) => (series.header.depth = 99999.9), /depth must be/);
      refused((series) => (series.header.createdDate = "2070-01-01"), /from 1970 to 2069/);
    });

    it("gives a tape or one of our errors for any payload", async () => {
      const write = (text) => {
        let data;
        try {
          data = JSON.parse(text);
        } catch {
          return;
        }
        gf3.write(data);
      };
      await fuzz([JSON.stringify(parsed())], write, 1000);
      const paths = (value, path = []) =>
        typeof value === "object" && value
          ? [path, ...Object.keys(value).flatMap((key) => paths(value[key], [...path, key]))]
          : [path];
      const original = gf3.read(RECORDS.slice(13, 18).join("")).file;
      for (const path of paths(original).slice(1)) {
        for (const wrong of [null, "x", -1e300, [[]], {}]) {
          const data = structuredClone(original);
          path.slice(0, -1).reduce((value, key) => value[key], data)[path.at(-1)] = wrong;
          try {
            gf3.write(data);
          } catch (error) {
            assert.equal(error.name, "FieldstationError", `${path.join(".")}: ${error.stack}`);
          }
        }
      }
    });
  });

  describe("observations", () => {
    it("chooses scaled integers, and lays them out by the standard's columns", () => {
      const tape = tapeOf([
        reading({ value: 23.6 }),
        reading({ value: -4.25, time: "2026-03-01T12:10:00Z", quality: "suspect" }),
      ]);
      assertConforms(tape);
      const [definition, data] = recordsOf(tape).slice(-4, -2);
      assert.equal(definition.slice(0, 80), "47  0  5P        (95(2I4,I6,I5,A1))".padEnd(77) + "001");
      assert.equal(
        definition.slice(480, 560),
        "4 DRYT7XXA   DRY BULB TEMPERATUR (DEG C)I   5-94    0.01     0.0             007",
      );
      assert.equal(data.trimEnd(), "75   2        0    12026 301120000 2360 2026 301121000 -425S");
    });

    it("converts to the parameter's unit", () => {
      const cases = [
        ["DRYT7XXA", 98.6, "°F", 37, "°C"],
        ["DRYT7XXA", 273.25, "K", 0.1, "°C"],
        ["DEWD7XXA", 2, "K", 2, "°C"],
        ["WSPD7XXA", 36, "km/h", 10, "m/s"],
        ["ATMP7XXA", 101325, "Pa", 1013.25, "hPa"],
        ["CNDC7XXD", 450, "µS/cm", 0.045, "S/m"],
        ["PHPH7XXD", 7.2, "pH", 7.2, ""],
        ["WSPD6XXA", 36, "km/h", 36, "km/h"],
      ];
      for (const [name, value, unit, ...expected] of cases) {
        assert.deepEqual(
          through([reading({ name, value, unit })]).map((each) => [each.value, each.unit]),
          [expected],
        );
      }
    });

    it("refuses a unit that it cannot convert, or that capitals would change", () => {
      assert.throws(
        () => tapeOf([reading({ name: "DOXY7XXD", unit: "mg/L" })]),
        fails("INVALID_INPUT", /is in mmol\/m³.*DOXY6XXD/),
      );
      assert.throws(() => tapeOf([reading({ unit: "" })]), fails("INVALID_INPUT", /names no unit/));
      assert.throws(
        () => tapeOf([reading({ name: "COIL2XXN", unit: "H" })]),
        fails("AMBIGUOUS", /would be read as "h"/),
      );
    });

    it("defines a user's code in the tape header, and keeps its unit", () => {
      const parameters = [{ name: "co2", code: "COTW2XXA", description: "Carbon dioxide" }];
      const { comments } = gf3.read(tapeOf([reading({ name: "co2", unit: "ppm" })], { parameters })).file.tapes[0];
      assert.deepEqual(comments, ["COTW2XXA, USER-DEFINED PARAMETER: CARBON DIOXIDE. UNIT: PPM"]);
      const units = ["mW", "MW", "kWh", "µg/m³", "%", "°C", "mA", "kvarh", "mS/cm", "ms", "Ω", "m³/h", ""];
      assert.deepEqual(
        through(units.map((unit) => reading({ name: "ABCD2XXN", unit }))).map(({ unit }) => unit),
        units,
      );
    });

    it("refuses codes that are wrong, reserved or given twice", () => {
      const refused = (codes, message) =>
        assert.throws(
          () => gf3.fromObservations([], { parameters: codes.map((code, name) => ({ name: `n${name}`, code })) }),
          fails("INVALID_SETTING", message),
        );
      refused(["ABCD7XXN"], /row 1.*not in code table 7.*ABCD2XXN/);
      refused(["TEMP7QQD"], /no standard method QQ/);
      refused(["YEAR7ZTN"], /fills by itself/);
      refused(["TEMP7XXD", "TEMP7XXD"], /rows 1 and 2 both give/);
    });

    it("keeps text from breaking a record", () => {
      const source = "Salle d'été n° 2, côté nord\n".repeat(4).trim();
      const tape = tapeOf([reading({ source, name: "TEXT7XXN", unit: "", value: "=a\r\nb\0水" })], {
        comments: `${"x".repeat(3000)}\n\x1a`,
      });
      assertConforms(tape);
      const [found] = gf3.read(tape).observations;
      assert.deepEqual(
        [found.source, found.value],
        ["SALLE D ETE NDEG 2, COTE NORD ".repeat(4).trim(), "=A  B(U+0000)(U+6C34)"],
      );
    });

    it("flags each quality, keeps the value, and sets simulated readings apart", () => {
      const qualities = {
        good: "good",
        corrected: "estimated",
        suspect: "suspect",
        calibration: "invalid",
        faulty: "invalid",
      };
      const found = through(Object.keys(qualities).map((quality, alt) => reading({ quality, alt, value: alt })));
      assert.deepEqual(
        found.map(({ quality, value }) => [quality, value]),
        Object.values(qualities).map((quality, value) => [quality, value]),
      );
      const tape = tapeOf([reading(), reading({ value: 2, simulated: true, time: "2026-03-01T13:00:00Z" })]);
      assert.match(recordsOf(tape)[44], /SIMULATED DATA/);
      assert.deepEqual(
        gf3.read(tape).observations.map(({ simulated }) => simulated),
        [undefined, true],
      );
    });

    it("starts another series when a format would outgrow its 180 characters", () => {
      const many = Array.from({ length: 300 }, (_, index) =>
        reading({ name: `DRYT7XXA_${index + 1}`, value: 10 ** (index % 7) }),
      );
      assert.deepEqual(through(many), many);
    });

    it("shares data cycles among values of one time, and gives those of other times a series of their own", () => {
      const hourly = (name, minute, count = 2000) =>
        Array.from({ length: count }, (_, hour) =>
          reading({ name, value: hour, time: new Date(Date.UTC(2026, 0, 1, hour, minute)).toISOString() }),
        );
      const given = [...hourly("DRYT7XXA", 0).reverse(), ...hourly("DEWT7XXA", 1), ...hourly("WETT7XXA", 0, 1999)];
      const { file, observations } = gf3.read(tapeOf(given));
      assert.deepEqual(
        file.tapes[0].files[0].series.map(({ cycleData }) => cycleData.cycleNames.slice(3)),
        [["DRYT7XXA", "WETT7XXA"], ["DEWT7XXA"]],
      );
      const named = (name) => observations.filter((each) => each.name === name && each.value !== null);
      assert.deepEqual([...named("DRYT7XXA").reverse(), ...named("DEWT7XXA"), ...named("WETT7XXA")], given);
      assert.equal(observations.length, given.length + 1);
    });

    it("keeps numbers of any size, moving the exponent where it must", () => {
      const values = [6.02214076e23, -1.602176634e-19, 0, 1e308, 5e-324, 0.30000000000000004];
      const observations = values.map((value, alt) => reading({ value, alt }));
      assert.ok(tapeOf(observations).includes("EEEE7XXN"));
      assert.deepEqual(
        through(observations).map(({ value }) => value),
        values,
      );
    });

    it("reads back any values, times and places", () => {
      const decimal = (digits, least, most) =>
        fc
          .tuple(fc.integer({ min: 1 - 10 ** digits, max: 10 ** digits - 1 }), fc.integer({ min: least, max: most }))
          .map(([whole, power]) => Number(`${whole}e${power}`));
      const number = fc.oneof(
        decimal(4, -3, 0),
        decimal(9, -9, 2),
        decimal(15, -40, 40),
        fc.constantFrom(-9, -99, -999999999, -9.5),
      );
      const place = fc.record({ lat: decimal(7, -6, -6), lon: decimal(8, -6, -6), alt: number });
      const time = fc
        .integer({ min: -5e9, max: 5e9 })
        .chain((second) => fc.constantFrom(second * 1000, second * 1000 + 7));
      const one = fc.record({
        time,
        name: fc.constantFrom("DRYT7XXA", "DRYT7XXA_2"),
        source: fc.constantFrom("A", "B"),
        value: number,
        place: fc.option(place, { freq: 2 }),
        length: fc.constantFrom(0, 0, 900000),
        quality: fc.constantFrom("good", "suspect", "estimated", "invalid"),
      });
      const order = (a, b) => a.time.localeCompare(b.time);
      fc.assert(
        fc.property(
          fc.uniqueArray(one, { minLength: 1, maxLength: 60, size: "max", selector: ({ time }) => time }),
          fc.constantFrom("records", "lines80"),
          (list, layout) => {
            const observations = list.map(({ time, place, length, ...rest }) =>
              reading({
                ...rest,
                ...place,
                time: new Date(time).toISOString(),
                ...(length && { start: new Date(time - length).toISOString() }),
              }),
            );
            const { file, observations: found } = gf3.read(tapeOf(observations, { layout }));
            for (const each of found) delete each.code;
            assert.deepEqual(found.filter(({ value }) => value !== null).sort(order), observations.sort(order));
            assert.deepEqual(gf3.read(gf3.write(file)).file, file);
          },
        ),
        { numRuns: 60 },
      );
    });
  });
});
