const { inspect } = require("node:util");

/** A seeded generator: `random()` is in [0, 1), and `random.below(n)` a whole number under n. */
function seeded(seed = Number(process.env.SEED ?? 7168)) {
  // A Weyl sequence, mixed with MurmurHash3's finaliser.
  let state = seed >>> 0;
  const random = () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
  random.below = (limit) => Math.floor(random() * limit);
  random.pick = (list) => list[random.below(list.length)];
  return random;
}

const TOKENS = [
  "__proto__",
  "constructor",
  "999999999",
  "-1",
  "1e999",
  "NaN",
  "((((((((",
  ";",
  '"',
  "\n",
  "\0",
  " ",
  "é",
];

/** Damages a Buffer or a text in one to three places. */
function mutate(sample, random) {
  let bytes = Buffer.from(sample);
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const at = random.below(bytes.length + 1);
    const span = 1 + random.below(random.pick([1, 4, 80]));
    const token = Buffer.from(random.pick(TOKENS));
    const [removed, inserted] = random.pick([
      [1, Buffer.of(bytes[at] ^ (1 << random.below(8)))],
      [1, Buffer.of(random.pick([0, 0x7f, 0x80, 0xff, random.below(256)]))],
      [1, Buffer.of(0x30 + random.below(10))],
      [span, Buffer.alloc(0)],
      [bytes.length, Buffer.alloc(0)],
      [0, bytes.subarray(at, at + span)],
      [0, token],
      [token.length, token],
    ]);
    bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  }
  return typeof sample === "string" ? bytes.toString() : bytes;
}

/**
 * Feeds `parse` mutations of valid samples. Each must give a result or one of the pack's errors; one that hangs meets
 * the test's timeout. FUZZ=100 makes every such test a hundred times as long.
 */
async function fuzz(samples, parse, runs = 2000) {
  const random = seeded();
  for (let run = 0; run < runs * Number(process.env.FUZZ ?? 1); run++) {
    const input = mutate(random.pick(samples), random);
    try {
      await parse(input);
    } catch (error) {
      if (error?.name === "FieldstationError" && error.code !== "INTERNAL") continue;
      const shown = typeof input === "string" ? inspect(input) : input.subarray(0, 400).toString("hex");
      throw new Error(`Run ${run} gave ${error?.stack} for ${shown}`, { cause: error });
    }
  }
}

module.exports = { fuzz, mutate, seeded };
