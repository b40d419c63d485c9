const assert = require("node:assert/strict");
const fc = require("fast-check");
const geohash = require("../../../dist/nodes/location/geohash");
const { fuzz } = require("../../support/fuzz");
const { anyHash } = require("./arbitraries");

const { fromCbor, fromCwtClaim, fromJwtClaim, toCbor, toCwtClaim, toJwtClaim } = geohash;

/* The expected bytes are put together from RFC 8949's rules and the CDDL of clauses 12 and 14. */
const text = (value) => (0x60 + value.length).toString(16) + Buffer.from(value).toString("hex");
const [TAG_104, TAG_105, WRAPPER, KEY_282] = ["d868", "d869", "d9011782", "19011a"];
const [EPSG_4326, EPSG_4267] = ["1910e6", "1910ab"];
const [U09, TECH] = [text("u09"), text("tech")];

const TAGGED = [
  ["u09", TAG_105 + U09],
  [[], `${TAG_105}80`],
  [["u09", "tech"], `${TAG_105}82${U09}${TECH}`],
  [{ crs: 4326, geohash: "u09" }, WRAPPER + EPSG_4326 + TAG_105 + U09],
  [{ crs: 'GEOGCRS["x"]', geohash: ["u09"] }, `${WRAPPER}${text('GEOGCRS["x"]')}${TAG_105}81${U09}`],
];

const CLAIMS = [
  ["u09", U09],
  [["u09", "tech"], `82${U09}${TECH}`],
  [{ crs: 4267, geohash: ["u09"] }, `${WRAPPER}${EPSG_4267}81${U09}`],
  [["u09", { crs: 4267, geohash: "tech" }], `82${U09}${WRAPPER}${EPSG_4267}${TECH}`],
  [{ crs: 4326, geohash: [{ crs: 4267, geohash: "u09" }] }, `${WRAPPER}${EPSG_4326}81${WRAPPER}${EPSG_4267}${U09}`],
];

describe("Geohash as CBOR", () => {
  it("is written and read under tags 105 and 279 (12)", () => {
    for (const [region, hex] of TAGGED) {
      assert.equal(toCbor(region).toString("hex"), hex);
      assert.deepEqual(fromCbor(hex), region);
    }
  });

  it("is read with tag 104, with the wrapper inside, and with an indefinite length", () => {
    assert.deepEqual(fromCbor(WRAPPER + TAG_104 + EPSG_4326 + TAG_105 + U09), { crs: 4326, geohash: "u09" });
    assert.deepEqual(fromCbor(TAG_105 + WRAPPER + EPSG_4326 + U09), { crs: 4326, geohash: "u09" });
    assert.deepEqual(fromCbor(`${TAG_105}9f${text("U09")}ff`), ["u09"]);
  });

  it("is written and read as a CWT claim, with no tag 105 (14)", () => {
    for (const [region, hex] of CLAIMS) {
      assert.equal(toCwtClaim(region).toString("hex"), `a1${KEY_282}${hex}`);
      assert.equal(toCwtClaim(region, { valueOnly: true }).toString("hex"), hex);
      assert.deepEqual(fromCwtClaim(hex), region);
      assert.deepEqual(fromCwtClaim(`a301${text("issuer")}${text("__proto__")}c100${KEY_282}${hex}`), region);
    }
  });

  it("comes back whole at the largest size, and is refused past it", () => {
    const hashes = Array.from({ length: 10_000 }, (_, index) => String(index).padStart(20, "z"));
    assert.deepEqual(fromCbor(toCbor(hashes)), hashes);
    assert.throws(() => toCbor([...hashes, "0"]), { code: "LIMIT_EXCEEDED" });
    assert.throws(() => fromCbor(Buffer.alloc(256 * 1024 + 1)), { code: "LIMIT_EXCEEDED" });
  });

  it("comes back from any region", () => {
    const wrapped = (inner) => fc.record({ crs: fc.integer({ min: 1 }), geohash: inner }, { noNullPrototype: true });
    const maybeWrapped = (inner) => fc.oneof(inner, wrapped(inner));
    const member = maybeWrapped(anyHash(20));
    fc.assert(
      fc.property(maybeWrapped(fc.oneof(member, fc.array(member))), (region) => {
        assert.deepEqual(fromCwtClaim(toCwtClaim(region)), region);
      }),
    );
  });

  it("is refused when it is not what the CDDL describes", () => {
    for (const [read, hex, code, message] of [
      [fromCbor, U09, "MALFORMED", /tag 105/],
      [fromCbor, `${TAG_105}01`, "MALFORMED", /as text/],
      [fromCbor, `${TAG_105}8180`, "MALFORMED", /as text/],
      [fromCbor, TAG_105 + text("oil"), "MALFORMED", /Character 1/],
      [fromCbor, `${TAG_105}${U09}00`, "MALFORMED", /one well-formed/],
      [fromCbor, `${TAG_105}6375`, "TRUNCATED", /ends inside/],
      [fromCbor, `${TAG_105}9affffffff`, "TRUNCATED", /ends inside/],
      [fromCbor, "81".repeat(5000), "MALFORMED", /depth/],
      [fromCbor, `d9011781${EPSG_4326}`, "MALFORMED", /array of 2/],
      [fromCbor, `${WRAPPER}f6${TAG_105}${U09}`, "MALFORMED", /EPSG number or WKT/],
      [fromCwtClaim, `a1${KEY_282}${TAG_105}${U09}`, "MALFORMED", /found tag 105/],
      [fromCwtClaim, `a2${KEY_282}${U09}${KEY_282}${TECH}`, "MALFORMED", /Duplicate/],
      [fromCwtClaim, "a0", "INVALID_INPUT", /no geohash/],
      [fromCwtClaim, "d28440a04040", "MALFORMED", /found tag 18/],
    ]) {
      assert.throws(() => read(hex), { code, message });
    }
    assert.throws(() => toCbor([{ crs: 4267, geohash: "u09" }]), { code: "UNSUPPORTED" });
  });

  it("survives damage", async () => {
    const bytes = (cases, prefix = "") => cases.map(([, hex]) => Buffer.from(prefix + hex, "hex"));
    await fuzz(bytes(TAGGED), fromCbor);
    await fuzz(bytes(CLAIMS, `a1${KEY_282}`), fromCwtClaim);
  });
});

describe("Geohash as a JWT claim", () => {
  it("is a string or an array of strings, in WGS 84 (13)", () => {
    assert.deepEqual(toJwtClaim(["U09", { crs: "EPSG:4326", geohash: "tech" }]), ["u09", "tech"]);
    assert.equal(fromJwtClaim({ sub: "pump 1", geohash: "u09" }), "u09");
    assert.throws(() => toJwtClaim({ crs: 4267, geohash: "u09" }), { code: "UNSUPPORTED" });
    for (const claims of [{}, { geohash: 9 }, { geohash: [["u09"]] }, { geohash: null }]) {
      assert.throws(() => fromJwtClaim(claims), { code: "INVALID_INPUT" });
    }
  });
});
