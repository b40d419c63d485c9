/* Holds a decoder node against a function node, each between a source and a sink in Node-RED's own runtime. */
const assert = require("node:assert/strict");
const path = require("node:path");
const manifest = require("../../package.json");
const { ROOT, scratchFolder, until } = require("../support/flow");
const { rate } = require("./measure");

const MESSAGES = 50_000;
/** Messages in flight at once: a burst from a broker, and not a queue so long that collecting it is the main cost. */
const BURST = 100;

let runtime;

/** The runtime with no editor and no server. The test helper is no use here, as it records every call of a node. */
async function startRuntime() {
  const RED = require("node-red");
  const userDir = scratchFolder();
  RED.init({
    userDir,
    flowFile: path.join(userDir, "flows.json"),
    httpAdminRoot: false,
    credentialSecret: false,
    telemetry: { enabled: false },
    logging: { console: { level: "error" } },
  });
  await RED.start();
  const listeners = new Map();
  RED.nodes.registerType("bench", "bench-end", function (config) {
    RED.nodes.createNode(this, config);
    this.on("input", (msg) => listeners.get(this.id)(msg));
  });
  return { RED, listeners };
}

async function deploy(type, settings, func) {
  const { RED, listeners } = await (runtime ??= startRuntime());
  if (!RED.nodes.getType(type)) {
    const nodes = { ...RED.nodes, registerType: (...args) => RED.nodes.registerType("bench", ...args) };
    const httpAdmin = { get() {}, post() {} };
    const { settings, util, auth } = RED;
    require(path.join(ROOT, manifest["node-red"].nodes[type]))({ nodes, httpAdmin, settings, util, auth });
  }
  const sides = { ours: { type, ...settings }, theirs: { type: "function", func, outputs: 1 } };
  const flow = Object.entries(sides).flatMap(([id, node]) => [
    { id: `${id}-in`, type: "bench-end", wires: [[id]] },
    { id, ...node, wires: [[`${id}-out`]] },
    { id: `${id}-out`, type: "bench-end", wires: [] },
  ]);
  const placed = flow.map((node) => ({ ...node, z: "tab", x: 0, y: 0 }));
  const before = RED.nodes.getNode("theirs-out");
  await RED.runtime.flows.setFlows({ flows: { flows: [{ id: "tab", type: "tab" }, ...placed] } });
  await until(() => RED.nodes.getNode("theirs-out") && RED.nodes.getNode("theirs-out") !== before);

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
    close: async () => (await runtime).RED.runtime.flows.setFlows({ flows: { flows: [] } }),
  };
}

module.exports = { decoderRow };
