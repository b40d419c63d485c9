/* Holds a decoder node against a function node, each between a source and a sink in Node-RED's own runtime. */
const assert = require("node:assert/strict");
const { deployEmbedded } = require("../support/embedded");
const { rate } = require("./measure");

const MESSAGES = 50_000;
/** Messages in flight at once: a burst from a broker, and not a queue so long that collecting it is the main cost. */
const BURST = 100;

async function deploy(type, settings, func) {
  const sides = { ours: { type, ...settings }, theirs: { type: "function", func, outputs: 1 } };
  const { RED, listeners } = await deployEmbedded(
    Object.entries(sides).flatMap(([id, node]) => [
      { id: `${id}-in`, type: "tap", wires: [[id]] },
      { id, ...node, wires: [[`${id}-out`]] },
      { id: `${id}-out`, type: "tap" },
    ]),
  );

  /** Sends `count` messages down one side, and gives the last that arrives. */
  return (side, count, payload) =>
    new Promise((resolve) => {
      const source = RED.nodes.getNode(`${side}-in`);
      let arrived = 0;
      const burst = () => {
        for (let left = Math.min(BURST, count - arrived); left > 0; left--) source.send({ payload });
      };
      listeners.set(`${side}-out`, (msg) => {
        if (++arrived === count) resolve(msg);
        else if (arrived % BURST === 0) burst();
      });
      burst();
    });
}

/**
 * A benchmark row for the node `type`. `func` is the body of a function node that decodes the same `payload` to the
 * same values, which are `expected`.
 */
function decoderRow({ type, settings = {}, payload, func, expected }) {
  let run;
  const side = (name) => () => rate(MESSAGES, () => run(name, MESSAGES, payload));
  return {
    work: `${type} in a running flow`,
    baseline: "a function node, on the same three-value frame",
    unit: "messages/s",
    atLeast: 2,
    async check() {
      run = await deploy(type, settings, func);
      for (const name of ["ours", "theirs"])
        assert.deepEqual({ ...(await run(name, MESSAGES, payload)).payload }, expected);
    },
    ours: side("ours"),
    theirs: side("theirs"),
    close: () => deployEmbedded([]),
  };
}

module.exports = { decoderRow };
