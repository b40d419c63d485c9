const assert = require("node:assert/strict");
const ngeohash = require("ngeohash");
const geohash = require("../../dist/nodes/location/geohash");
const { seeded } = require("../support/fuzz");
const { median, rate } = require("./measure");

const LENGTH = 9;
const PASSES = 100;

const random = seeded();
// Six decimals, as a receiver gives. That also keeps them off the grid lines, where the two peers disagree.
const degrees = (limit) => Number((limit * (2 * random() - 1)).toFixed(6));
const points = Array.from({ length: 2000 }, () => ({ lat: degrees(90), lon: degrees(180) }));
const hashes = points.map(({ lat, lon }) => ngeohash.encode(lat, lon, LENGTH));

/** Results are kept, so that the compiler cannot leave out the work of making them. */
function round(inputs, convert) {
  const results = new Array(inputs.length);
  return rate(PASSES * inputs.length, () => {
    for (let pass = 0; pass < PASSES; pass++) {
      for (let index = 0; index < inputs.length; index++) results[index] = convert(inputs[index]);
    }
  });
}

async function row(work, inputs, ours, peers, check) {
  const figures = Object.fromEntries(Object.keys(peers).map((name) => [name, []]));
  for (let trial = 0; trial < 3; trial++) {
    for (const [name, peer] of Object.entries(peers)) figures[name].push(await round(inputs, peer));
  }
  const [fastest] = Object.keys(peers).sort((a, b) => median(figures[b]) - median(figures[a]));
  return {
    work,
    baseline: `${fastest}, the faster peer`,
    unit: "hashes/s",
    atLeast: 3,
    check: () => inputs.forEach((input) => check(ours(input), input)),
    ours: () => round(inputs, ours),
    theirs: () => round(inputs, peers[fastest]),
  };
}

module.exports = async () => {
  const { default: latlon } = await import("latlon-geohash");
  const encoders = {
    ngeohash: ({ lat, lon }) => ngeohash.encode(lat, lon, LENGTH),
    "latlon-geohash": ({ lat, lon }) => latlon.encode(lat, lon, LENGTH),
  };
  const decoders = { ngeohash: (hash) => ngeohash.decode(hash), "latlon-geohash": (hash) => latlon.decode(hash) };

  function sameHash(hash, point) {
    for (const encode of Object.values(encoders)) assert.equal(hash, encode(point));
  }

  function sameCell({ lat, lon, bounds }, hash) {
    const { latitude, longitude } = ngeohash.decode(hash);
    assert.deepEqual([lat, lon], [latitude, longitude]);
    const { sw, ne } = latlon.bounds(hash);
    assert.deepEqual(bounds, { south: sw.lat, west: sw.lon, north: ne.lat, east: ne.lon });
  }

  return [
    await row("Geohash encode", points, ({ lat, lon }) => geohash.encode(lat, lon, LENGTH), encoders, sameHash),
    await row("Geohash decode", hashes, (hash) => geohash.decode(hash), decoders, sameCell),
  ];
};
