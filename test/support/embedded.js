/* Node-RED's runtime with no editor and no server. Unlike the test helper, it does not record every call of a node. */
const { once } = require("node:events");
const path = require("node:path");
const manifest = require("../../package.json");
const { ROOT, scratchFolder } = require("./flow");

let runtime;

async function startRuntime() {
  const RED = require("node-red");
  const userDir = scratchFolder();
  RED.init({
    userDir,
    flowFile: path.join(userDir, "flows.json"),
    httpAdminRoot: false,
    credentialSecret: false,
    telemetry: { enabled: false },
    logging: { console: { level: "fatal" } },
  });
  await Promise.all([once(RED.events, "flows:started"), RED.start()]);
  const listeners = new Map();
  RED.nodes.registerType("embedded", "tap", function (config) {
    RED.nodes.createNode(this, config);
    this.on("input", (msg) => listeners.get(this.id)?.(msg));
  });
  return { RED, listeners };
}

function load(RED, type) {
  const nodes = { ...RED.nodes, registerType: (...args) => RED.nodes.registerType("embedded", ...args) };
  const httpAdmin = { get() {}, post() {} };
  const { settings, util, auth } = RED;
  require(path.join(ROOT, manifest["node-red"].nodes[type]))({ nodes, httpAdmin, settings, util, auth });
}

/** Deploys nodes in place of the last ones. A node of type `tap` gives its messages to `listeners.get(its id)`. */
async function deployEmbedded(nodes) {
  const { RED, listeners } = await (runtime ??= startRuntime());
  for (const { type } of nodes) if (!RED.nodes.getType(type)) load(RED, type);
  const placed = nodes.map((node) =>
    node.type === "serial-bus" ? node : { z: "tab", x: 0, y: 0, wires: [], ...node },
  );
  const flows = { flows: [{ id: "tab", type: "tab" }, ...placed] };
  await Promise.all([once(RED.events, "flows:started"), RED.runtime.flows.setFlows({ flows })]);
  return { RED, listeners };
}

module.exports = { deployEmbedded };
