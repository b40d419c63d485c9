const assert = require("node:assert/strict");
const fc = require("fast-check");
const { toBytes } = require("../../dist/nodes/core/bytes");

describe("binary input", () => {
  const frame = Buffer.from([0x01, 0xab, 0xfe, 0xff]);

  it("is the same in every form", () => {
    const forms = [
      ...["01ABFEFF", "01abfeff", "01 AB FE FF", "01:ab:fe:ff", "0x01ABFEFF", "0x1, 0xAB, 0xFE, 0xFF", " 01AB FEFF\n"],
      ...["Aav+/w==", "Aav-_w", [1, 171, 254, 255], JSON.parse(JSON.stringify(frame))],
      new Uint8Array([9, 1, 171, 254, 255]).subarray(1),
    ];
    for (const form of forms) assert.deepEqual(toBytes(form), frame);
  });

  it("reads back what Node.js writes as hex or base64", () => {
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 1 }), fc.constantFrom("hex", "base64"), (array, encoding) => {
        assert.deepEqual(toBytes(Buffer.from(array).toString(encoding), { encoding }), Buffer.from(array));
      }),
    );
  });

  it("settles text that is both by the format's header, and does not guess", () => {
    const startsWith = (byte) => ({ plausible: (bytes) => bytes[0] === byte });
    assert.deepEqual([...toBytes("AAAA", startsWith(0xaa))], [0xaa, 0xaa]);
    assert.deepEqual([...toBytes("AAAA", startsWith(0))], [0, 0, 0]);
    assert.throws(() => toBytes("AAAA", { plausible: () => true }), { code: "AMBIGUOUS" });
  });

  it("is refused where Node.js would skip or wrap", () => {
    assert.throws(() => toBytes("01ABFEF"), /odd number of hex digits/);
    assert.throws(() => toBytes([1, 256]), { code: "INVALID_INPUT", cause: { offset: 1 } });
    for (const bad of ["", "Aav+/w=", "Aa!v", "Aav+/x==", [1.5], [-1], ["1"], 12, null, {}]) {
      assert.throws(() => toBytes(bad), { code: "INVALID_INPUT" }, JSON.stringify(bad));
    }
  });
});
