const assert = require("node:assert/strict");
const fc = require("fast-check");
const { MEASURANDS, formatFileName, parseFileName, read, write } = require("../../../dist/nodes/files/iso7168");
const { LINES, SAMPLE } = require("./sample");

/** The sample, changed and written. */
function edited(change, options) {
  const { file } = read(SAMPLE);
  change(file);
  return write(file, options);
}

const linesOf = (change) => edited(change).content.toString("latin1").split("\r\n");
const withValues = (values) => linesOf((file) => (file.blocks[3].values = values)).slice(21, 23);
const withSite = (site) => linesOf((file) => Object.assign(file.measurands[0].sites[0], site))[7];

describe("ISO 7168-2, writing", () => {
  it("lays the sample out byte for byte, also after a trip through JSON", () => {
    assert.equal(write(JSON.parse(JSON.stringify(read(SAMPLE).file))).content.toString("latin1"), SAMPLE);
  });

  it("needs only the codes, times and values of a file", () => {
    const { name, content } = write({
      measurands: [{ code: "03", unit: "µg/m³", sites: [{ code: "A1" }] }],
      blocks: [{ measurand: "03", site: "A1", start: "2026-03-01T00:00", interval: "PT1H", values: [1.5, null] }],
    });
    assert.equal(name, "000A1060.26U");
    assert.deepEqual(content.toString().split("\r\n").slice(8), [
      ["03 ", "A1   ", "   ", " 1", "2603010000", "0000000200", "0000000100", " ".repeat(14), "  -1", "    2"].join(""),
      "U   15N     ",
      "    0",
      "",
    ]);
  });

  it("moves the exponent for values that do not fit", () => {
    const exponentAndData = (values) => [withValues(values)[0].slice(57, 61), withValues(values)[1]];
    assert.deepEqual(exponentAndData([1234.5, 0.1, -100]), ["  -1", "U12345U    1U-1000"]);
    assert.deepEqual(exponentAndData([0.001, 0.1 + 0.2, 0]), ["  -3", "U    1U  300U    0"]);
    assert.deepEqual(exponentAndData([-10000, 250000, 10]), ["   1", "U-1000U25000U    1"]);
  });

  it("refuses values that no exponent holds, and never cuts one", () => {
    for (const values of [
      [123456, 1, 1],
      [-12345, 1, 1],
      [99999, 0.5, 1],
      [1e40, 0, 0],
      [1e-40, 0, 0],
    ]) {
      assert.throws(() => withValues(values), { code: "DOES_NOT_FIT", message: /^Block 4: / }, `${values}`);
    }
  });

  it("writes coordinates by Annex C", () => {
    const position = (site) => withSite(site).slice(29, 55);
    assert.equal(position({ lat: -0.0000001, lon: 180, alt: 0 }), "+00       -180       +0   ");
    assert.equal(position({ lat: 5.1234564, lon: -7.05, alt: -2.25 }), "+05,123456-007,05    -2,25");
    assert.equal(
      position({ lat: 9.9999999, lon: 1.0175, alt: 123.4, notation: "seconds" }),
      "+100000   +0010103   +123 ",
    );
  });

  it("transliterates accents, and refuses what has no 7-bit spelling or no room", () => {
    assert.equal(withSite({ name: "Œuvre Straße Łódź" }).slice(5, 25), "OEuvre Strasse Lodz ");
    for (const name of ["東京", "two\r\nlines", "end\x1a", "x".repeat(21), "ß".repeat(11)]) {
      assert.throws(() => withSite({ name }), { code: "DOES_NOT_FIT", message: /Measurand 08: Site 13241/ }, name);
    }
  });

  it("breaks comments into counted lines, and keeps a line from running as a formula", () => {
    const comments = ["one\ntwo", "word ".repeat(20), "=HYPERLINK(A1)", "-".repeat(72)];
    const lines = linesOf((file) => Object.assign(file, { comments, supplier: { name: "@SUM(1)" } }));
    assert.equal(lines[1], " @SUM(1)");
    // prettier-ignore
    assert.deepEqual(lines.slice(25, -1), [
      "    6", "one", "two", "word ".repeat(14).trim(), "word ".repeat(6).trim(), " =HYPERLINK(A1)", "-".repeat(72),
    ]);
    assert.equal(read(lines.join("\r\n")).file.comments[4], "=HYPERLINK(A1)");
  });

  it("keeps a supplier's line from passing for the header record", () => {
    const { content } = edited((file) => (file.supplier = { name: LINES[5], country: "0123456789" }));
    assert.equal(read(content).observations.length, 24);
  });

  // prettier-ignore
  const refusals = [
    ["a year beyond the pivot's hundred", (file) => (file.blocks[0].start = "1969-02-15T00:00"), /1969 would read back as 2069/],
    ["a duration that is no longer true", (file) => (file.blocks[0].interval = "PT1H"), /do not last PT3H30M/],
    ["a usable datum with no value", (file) => (file.blocks[0].values[0] = null), /Block 1: Value 1 must be a number/],
    ["a value marked N", (file) => (file.blocks[0].values[8] = 1), /Value 9 must be null/],
    ["an unknown site", (file) => (file.blocks[0].site = "__proto__"), /site must be the code of one of the sites/],
    ["a quarter-hour time zone", (file) => (file.measurands[0].sites[0].utcOffset = 5.75), /tenths of an hour/],
    ["a limit with decimals", (file) => (file.measurands[0].lowerLimit = 0.5), /lower limit is 0.5/],
    ["no blocks", (file) => delete file.blocks, /blocks must be an array/],
  ];
  for (const [what, change, message] of refusals) {
    it(`refuses ${what}`, () => assert.throws(() => edited(change), { name: "FieldstationError", message }));
  }

  it("reads back any file that it writes", () => {
    const text = (width) => fc.string({ maxLength: width }).map((line) => line.trim());
    const optional = (min, max) => fc.option(fc.integer({ min, max }));
    const site = fc.record({
      code: fc.stringMatching(/^[1-9A-Z][0-9A-Z]{0,4}$/),
      name: text(20),
      utcOffset: fc.integer({ min: -120, max: 140 }).map((tenths) => tenths / 10),
      lat: fc.integer({ min: -90e6, max: 90e6 }).map((micro) => micro / 1e6),
      lon: fc.integer({ min: -180e6, max: 180e6 - 1 }).map((micro) => micro / 1e6),
      alt: optional(-400, 9999),
      notation: fc.constant("degrees"),
      scale: fc.nat(15),
    });
    const datum = fc.tuple(fc.constantFrom(..."DCOEFIMNUZ"), fc.integer({ min: -9999, max: 99999 }));
    const measurand = fc.record({
      code: fc.constantFrom(...MEASURANDS.map(({ code }) => code), "X1", "Zz9", "082"),
      name: text(16),
      unit: text(10),
      method: text(18),
      height: optional(0, 99999),
      upperLimit: optional(0, 999999),
      lowerLimit: optional(-99999, 0),
      sites: fc.uniqueArray(site, { selector: ({ code }) => code, minLength: 1, maxLength: 3 }),
    });
    const block = fc.record({
      dataType: fc.constantFrom("mean", "maximum", "percentile", "accumulation", "formula"),
      parameter: fc.nat(999),
      start: fc.nat(50e6).map((minute) => new Date(minute * 60_000).toISOString().slice(0, 16)),
      interval: fc.constantFrom("PT1M", "PT15M", "PT1H30M", "P7D", "P1M", "P1Y"),
      samples: optional(0, 9999),
      exponent: fc.integer({ min: -22, max: 10 }),
      data: fc.array(datum, { maxLength: 40, size: "max" }),
    });
    const parts = fc.uniqueArray(fc.tuple(measurand, block, fc.boolean()), {
      selector: ([{ code }]) => code,
      minLength: 1,
    });
    fc.assert(
      fc.property(parts, fc.array(text(71), { minLength: 4 }), (rows, [name, first, second, country, ...comments]) => {
        const blocks = rows.map(([{ code, sites }, { data, ...rest }, spatial]) => {
          const used = spatial ? data.slice(data.length % sites.length) : data;
          return {
            ...rest,
            measurand: code,
            site: spatial ? "00000" : sites.at(-1).code,
            qualifiers: used.map(([letter]) => letter).join(""),
            values: used.map(([letter, raw]) => (letter === "N" ? null : Number(`${raw}e${rest.exponent}`))),
          };
        });
        const supplier = { name, address: [first, second], country };
        const file = JSON.parse(JSON.stringify({ supplier, measurands: rows.map(([each]) => each), blocks, comments }));
        const { content } = write(file);
        assert.match(content.toString("latin1"), /^\r\n(?:[ -~]{0,72}\r\n)+$/);
        const back = read(content).file;
        assert.deepEqual(write(back).content, content);
        for (const each of back.blocks) for (const key of ["duration", "samplingTime"]) delete each[key];
        assert.deepEqual(back, { name: null, ...file });
      }),
    );
  });
});

describe("ISO 7168-2, file names", () => {
  const examples = {
    "13241046.96V": ["13241", "day", "1996-02-15T00:00", "", "V"],
    "XD345A12.97V": ["XD345", "month", "1997-12-01T00:00", "A", "V"],
    "XD345C12.97V": ["XD345", "month", "1997-12-01T00:00", "C", "V"],
    "00787---.98U": ["00787", "year", "1998-01-01T00:00", "", "U"],
    "GF78I-XA.--I": ["GF78I", "multiannual", null, "XA", "I"],
    "GF78I-XB.--I": ["GF78I", "multiannual", null, "XB", "I"],
  };

  it("reads and makes the examples of 6.1.2", () => {
    for (const [text, [station, kind, start, letters, qualifier]] of Object.entries(examples)) {
      assert.deepEqual(parseFileName(`/data/${text}`), { station, kind, start, letters, qualifier });
      assert.equal(formatFileName({ station, kind, start, letters, qualifier }), text);
    }
  });

  it("reads nothing into any other name", () => {
    for (const name of ["ozone.txt", "13241366.97V", "13241000.96V", "XD345A13.97V", "13241046.--V", "13241046.96X"]) {
      assert.equal(parseFileName(name), null, name);
    }
  });

  it("keeps a file's name while it is true of the data, and else takes the shortest kind that is", () => {
    const nameOf = (filename, blocks, options) =>
      edited(
        (file) =>
          Object.assign(file, { name: parseFileName(filename), blocks: blocks.map((index) => file.blocks[index]) }),
        options,
      ).name;
    assert.equal(nameOf("ABCDE--Q.96V", [0]), "ABCDE--Q.96V");
    assert.equal(nameOf("ABCDE047.96V", [0]), "ABCDE046.96V");
    assert.equal(nameOf("", [0, 1]), "13241046.96U");
    assert.equal(nameOf("", [0, 3], { qualifier: "V", station: "77", letters: "B" }), "00077--B.96V");
    assert.equal(nameOf("", [0, 2]), "13241---.--U");
  });

  it("refuses a station that would leave the directory", () => {
    const name = { ...parseFileName("GF78I-XA.--I"), station: "../.." };
    assert.throws(() => edited((file) => (file.name = name)), { code: "INVALID_INPUT", message: /station/ });
  });
});
