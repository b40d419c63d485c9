const assert = require("node:assert/strict");
const fc = require("fast-check");
const { readObservation } = require("../../../dist/nodes/core/observation");
const { decode } = require("../../../dist/nodes/lorawan/connecsens");
const { fuzz } = require("../../support/fuzz");
const { cases } = require("./fixtures/vectors.json");
const { FACTS, MEASURES, block, clearing, frame, le, stamp } = require("./frames");

const OPTIONS = { receivedAt: "2025-01-01T00:00:00Z" };

const anyStamp = fc.integer({ min: 0, max: 3 }).map((hour) => stamp(`2020-10-14T0${hour}:00:00Z`));
const anyItem = fc.oneof(anyStamp, {
  weight: 8,
  arbitrary: fc.constantFrom(...[...MEASURES, ...FACTS].map(([hex]) => hex)),
});
const anyBlock = fc.tuple(
  fc.constantFrom(block, clearing),
  fc.nat(15),
  fc.array(anyItem, { minLength: 1, maxLength: 7 }),
);
/** Each has a channel of its own, since a later block of the same one may rightly make an earlier value suspect. */
const anyBlocks = fc
  .uniqueArray(anyBlock, { minLength: 1, maxLength: 3, selector: ([, channel]) => channel })
  .map((blocks) => blocks.map(([header, channel, items]) => header(channel, ...items)));

/** Decodes, and checks that each observation is one that an archive accepts unchanged. */
function decodeSoundly(bytes) {
  for (const observation of decode(bytes, OPTIONS).observations) {
    assert.deepEqual(readObservation(observation), observation);
    assert.match(observation.name, /^[a-z][A-Za-z0-9]*$/);
    if (typeof observation.value === "number")
      assert.equal(observation.value, Number(observation.value.toPrecision(12)));
  }
}

describe("ConnecSenS properties", () => {
  it("gives sound observations or one of our errors for any bytes", () => {
    const likely = fc.array(fc.oneof(fc.nat(0x34), fc.nat(255)), { maxLength: 60 }).map((bytes) => [0xc1, ...bytes]);
    const property = fc.property(fc.oneof(fc.uint8Array(), likely), (bytes) => {
      try {
        decodeSoundly(bytes);
      } catch (error) {
        if (error.name !== "FieldstationError" || !Number.isInteger(error.cause?.offset)) throw error;
      }
    });
    fc.assert(property, { numRuns: 3000 });
  });

  it("does the same for damaged frames", () => {
    const samples = [...cases.filter(({ hex }) => hex).map(({ hex }) => Buffer.from(hex, "hex"))];
    return fuzz([...samples, ...[...MEASURES, ...FACTS].map(([hex]) => frame(block(1, hex)))], decodeSoundly);
  });

  it("refuses a frame that is cut inside a block, and changes no value of one that is cut between blocks", () => {
    fc.assert(
      fc.property(anyBlocks, (blocks) => {
        const bytes = frame(...blocks);
        const whole = decode(bytes, OPTIONS).observations;
        const ends = blocks.map((_, index) => frame(...blocks.slice(0, index + 1)).length);
        for (let length = 0; length < bytes.length; length++) {
          const cut = () => decode(bytes.subarray(0, length), OPTIONS).observations;
          if (ends.includes(length)) assert.deepEqual(cut(), whole.slice(0, cut().length));
          else assert.throws(cut, { code: "TRUNCATED" });
        }
      }),
    );
  });

  it("keeps a value that a later block contradicts, whether or not that block is cut off", () => {
    const blocks = [block(11, "03 00"), block(11, "03 FE")];
    const read = (...some) =>
      decode(frame(...some), OPTIONS).observations.map(({ value, quality }) => `${value} ${quality}`);
    assert.deepEqual([read(blocks[0]), read(...blocks)], [["-50 good"], ["-50 suspect", "77 suspect"]]);
  });

  it("reads back any temperature, pressure, depth, count and wind that the document's formulas encode", () => {
    const variable = (value) =>
      value < 128 ? le(value, 1) : le((value % 128) + 128, 1) + variable(Math.floor(value / 128));
    const any = fc.record({
      tenths: fc.integer({ min: -2731, max: 13651 }),
      decipascals: fc.integer({ min: 1 - 2 ** 28, max: 2 ** 28 - 1 }),
      depth: fc.nat(32767),
      becquerels: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
      degrees: fc.nat(360),
      hundredths: fc.nat(8190),
    });
    fc.assert(
      fc.property(any, ({ tenths, decipascals, depth, becquerels, degrees, hundredths }) => {
        const items = [
          `02${le(tenths + 2732, 2)}`,
          `14${le(Math.abs(decipascals) + (decipascals < 0 ? 2 ** 28 : 0), 4)}`,
          `1C${depth < 128 ? le(depth, 1) : le(0x80 | (depth & 0x7f), 1) + le(depth >> 7, 1)}`,
          `1A${variable(becquerels)}`,
          `16${le(degrees & 0xff, 1)}${le((degrees >> 8) | ((hundredths & 0x7f) << 1), 1)}${le(hundredths >> 7, 1)}`,
        ];
        const { values } = decode(frame(block(0, ...items)));
        assert.deepEqual(
          ["temperature", "gaugePressure", "depth", "radioactivity", "windDirection", "windSpeed"].map(
            (name) => values[name],
          ),
          [Number(`${tenths}e-1`), Number(`${decipascals}e-1`), depth, becquerels, degrees, Number(`${hundredths}e-2`)],
        );
      }),
    );
  });
});
