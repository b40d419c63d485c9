const assert = require("node:assert/strict");
const { deployedBus, simulatorOf } = require("../../dist/nodes/bus/buses");
const { formatHex } = require("../../dist/nodes/core/bytes");
const vectors = require("../devices/fixtures/serial-frames.json");
const { startFlow } = require("./flow");

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

/** One exchange of a device's document, by its name in serial-frames.json, with its frames as Buffers. */
function printed(device, name) {
  const found = vectors.cases.find((one) => one.device === device && one.name === name);
  assert.ok(found, `serial-frames.json has no ${device} case "${name}"`);
  return { ...found, request: hex(found.request), response: found.response && hex(found.response) };
}

/**
 * Deploys poll nodes on one simulated bus. They read only on input unless they have an `interval`. Besides a Probe
 * for each, it gives the simulated `line`, and `frames`: all that the bus has sent, in hex.
 */
async function startDevices(nodes, bus = {}, options = {}) {
  const probes = await startFlow(
    [
      { id: "bus", type: "serial-bus", transport: "simulator", ...bus },
      ...nodes.map((node) => ({ bus: "bus", interval: 0, ...node })),
    ],
    options,
  );
  const line = simulatorOf(deployedBus("bus"));
  const frames = [];
  if (line) line.onFrame = (frame) => frames.push(formatHex(frame));
  return { ...probes, line, frames };
}

/** Deploys one poll node on the simulator. It gives its Probe as `node`, and its simulated device as `model`. */
async function startDevice(type, settings = {}, bus = {}, options = {}) {
  const started = await startDevices([{ id: "node", type, ...settings }], bus, options);
  return { ...started, model: started.line.model(settings.unitId ?? 1) };
}

/** Makes a simulated unit answer a printed request with the printed bytes, in place of its own. */
function replay({ line, frames }, { request, response }, unitId = 1) {
  line.faults.set(unitId, (own) => [{ bytes: frames.at(-1) === formatHex(request) ? response : own, after: 0 }]);
}

/** Makes a simulated unit's reads give these bytes from `address` on. */
function overlay(model, address, bytes) {
  const answer = model.answer.bind(model);
  model.answer = (pdu) => {
    const reply = Buffer.from(answer(pdu));
    if (reply[0] !== 3 && reply[0] !== 4) return reply;
    const offset = 2 + 2 * (address - pdu.readUInt16BE(1));
    if (offset >= 2 && offset + bytes.length <= reply.length) reply.set(bytes, offset);
    return reply;
  };
}

/** Lays the data of a printed read over a simulated unit's registers. */
function overlayPrinted(model, { request, response }) {
  overlay(model, request.readUInt16BE(2), response.subarray(3, -2));
}

/** Runs a command that must succeed, and gives its result. */
async function command(node, name, payload) {
  const { results, error } = await node.send({ command: name, payload });
  if (error) throw error;
  return results.at(-1).payload;
}

const observed = (msg, name) => msg.observations.find((observation) => observation.name === name);

module.exports = { command, hex, observed, overlay, overlayPrinted, printed, replay, startDevice, startDevices };
