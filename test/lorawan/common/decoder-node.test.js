const assert = require("node:assert/strict");
const { decoderNode } = require("../../../dist/nodes/lorawan/common/decoder-node");
const { readSettings } = require("../../../dist/nodes/runtime/fields");

/** A node whose frame is one byte, and that keeps a running total in a store that answers late. */
function totalling() {
  const store = { total: 0, closedAt: undefined };
  const definition = decoderNode({
    type: "total",
    format: "total",
    fields: {},
    plausible: () => true,
    create: () => ({
      decode: ({ bytes }) => ({ frame: bytes[0], observations: [] }),
      async track({ frame }) {
        const before = store.total;
        for (let turn = 0; turn < frame; turn++) await new Promise(setImmediate);
        if (frame === 0) throw new Error("The store failed");
        store.total = before + frame;
        return { frame: store.total, observations: [] };
      },
      close: () => void (store.closedAt = store.total),
    }),
  });
  const host = {
    name: "",
    status() {},
    getProperty: (msg, name) => msg[name],
    setProperty: (msg, name, value) => (msg[name] = value),
  };
  return { store, node: definition.create(host, readSettings(definition.fields, {})) };
}

describe("a LoRaWAN decoder that keeps state", () => {
  it("tracks one frame at a time, in order, and goes on after a failure", async () => {
    const { node } = totalling();
    const totals = [];
    const inputs = [9, 0, 4, 1].map((byte) => node.input({ payload: [byte] }, (msg) => totals.push(msg.frame)));
    const outcomes = (await Promise.allSettled(inputs)).map(({ status }) => status);
    assert.deepEqual(outcomes, ["fulfilled", "rejected", "fulfilled", "fulfilled"]);
    assert.deepEqual(totals, [9, 13, 14]);
  });

  it("closes after the frames that it has accepted", async () => {
    const { node, store } = totalling();
    for (const byte of [5, 2]) node.input({ payload: [byte] }, () => {});
    await node.close(false);
    assert.equal(store.closedAt, 7);
  });
});
