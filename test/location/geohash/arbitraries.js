const fc = require("fast-check");

/** fast-check's doubles crowd around zero, so evenly spread values are mixed in. */
function degrees(limit) {
  const even = fc.noBias(fc.integer({ min: -1e9, max: 1e9 })).map((part) => (limit * part) / 1e9);
  return fc.oneof(even, even, fc.double({ min: -limit, max: limit, noNaN: true }));
}

const digit = fc.constantFrom(..."0123456789bcdefghjkmnpqrstuvwxyz");

const anyHash = (maxLength) => fc.string({ unit: digit, minLength: 1, maxLength, size: "max" });

module.exports = { anyHash, anyLat: degrees(90), anyLon: degrees(180) };
