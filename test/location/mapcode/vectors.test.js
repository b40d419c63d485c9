const assert = require("node:assert/strict");
const { decode, encodeAll } = require("../../../dist/nodes/location/mapcode");
const { toAlphabet } = require("../../../dist/nodes/location/mapcode/alphabets");
const { cases } = require("./fixtures/mapcode-tool.json");
const { samePlace } = require("./tool");

const casesOf = (wanted) => cases.filter(({ op }) => op === wanted);

/** The tool refuses it, but 1.3 of the standard says to take it. */
const SPACED_HYPHEN = "NLD 49.4V - K2";

describe("Mapcode vectors", () => {
  it("gives every code of each position, in order", () => {
    for (const { lat, lon, precision, territory, codes } of casesOf("encode")) {
      assert.deepEqual(encodeAll(lat, lon, { precision, territory }), codes);
    }
  });

  it("gives the position of each code", () => {
    for (const { input, context, lat, lon } of casesOf("decode").filter(({ error }) => !error)) {
      assert.ok(samePlace(decode(input, { territory: context }), { lat, lon }), input);
    }
  });

  it("refuses what the tool refuses, but for spaces around a hyphen", () => {
    for (const { input, context } of casesOf("decode").filter(({ error, input }) => error && input !== SPACED_HYPHEN)) {
      assert.throws(() => decode(input, { territory: context }), { name: "FieldstationError" }, input);
    }
    assert.equal(decode(SPACED_HYPHEN).name, "NLD 49.4V-K2");
  });

  it("writes each alphabet", () => {
    for (const { alphabet, roman, text } of casesOf("alphabet")) assert.equal(toAlphabet(roman, alphabet), text);
  });
});
