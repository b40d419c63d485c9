const assert = require("node:assert/strict");
const { atTeardown, startNode } = require("../support/flow");

// India Post's own example.
const DAK_BHAWAN = { lat: 28.622788, lon: 77.213033 };

describe("every node, through the adapter", () => {
  it("reads and writes the named properties, and passes the rest through", async () => {
    const node = await startNode("digipin", { property: "site.position", target: "site.code.digipin" });
    const msg = await node.convert({ payload: "kept", site: { position: DAK_BHAWAN } });
    assert.deepEqual([msg.payload, msg.site], ["kept", { position: DAK_BHAWAN, code: { digipin: "39J49LL8T4" } }]);
  });

  it("gives Catch the message whole, and shows the failure until the next sound message", async () => {
    const node = await startNode("digipin");
    const { caught } = await node.send({ payload: [DAK_BHAWAN, { lat: 91, lon: 0 }], ticket: 7 });
    assert.deepEqual([caught[0].ticket, caught[0].payload.length], [7, 2]);
    assert.deepEqual([caught[0].error.code, caught[0].error.cause.index], ["OUT_OF_RANGE", 1]);
    assert.deepEqual(node.statuses.at(-1), { fill: "red", shape: "ring", text: "out of range" });
    await node.convert({ payload: DAK_BHAWAN });
    assert.equal(node.statuses.at(-1).text, undefined);
  });

  it("takes a setting from a variable, and names one that is not set", async () => {
    process.env.DIGIPIN_LEVELS = "4";
    atTeardown(() => delete process.env.DIGIPIN_LEVELS);
    const node = await startNode("digipin", { length: "${DIGIPIN_LEVELS}" });
    assert.equal((await node.convert({ payload: DAK_BHAWAN })).payload, "39J4");

    const unset = await startNode("digipin", { length: "${NOT_SET_ANYWHERE}" });
    const error = await unset.refuse({ payload: DAK_BHAWAN });
    assert.equal(error.code, "INVALID_SETTING");
    assert.match(error.message, /NOT_SET_ANYWHERE.*not set/);
  });

  it("turns a fault of its own into an error for Catch", async () => {
    const node = await startNode("digipin");
    const payload = Object.defineProperty({}, "lat", { get: () => assert.fail("broken") });
    assert.equal((await node.send({ payload })).error.code, "INTERNAL");
    assert.equal((await node.send({ payload: [payload] })).error.code, "INTERNAL");
  });
});
