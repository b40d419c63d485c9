/*
 * Usage: node line-peer.js <path> <baud rate, or 0> <type>:<unit id>…
 *
 * Simulated devices at the far end of a pseudo-terminal, in a process of their own. Each reply is held back for as
 * long as the request, a silence and the reply itself would take on a wire.
 */
const fs = require("node:fs");
const { serialTiming } = require("../../dist/nodes/bus/line");
const { RTU } = require("../../dist/nodes/bus/modbus/framing");

const [path, baudRate, ...units] = process.argv.slice(2);
const models = new Map(
  units
    .map((unit) => unit.split(":"))
    .map(([type, id]) => [
      Number(id),
      require(`../../dist/nodes/devices/${type}/${type}`).default.device.simulate(Number(id)),
    ]),
);
const { character, silence } = Number(baudRate) ? serialTiming(Number(baudRate)) : { character: 0, silence: 0 };
const port = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NOCTTY);
const sleeper = new Int32Array(new SharedArrayBuffer(4));
const buffer = Buffer.alloc(256);

fs.writeSync(1, "ready\n");
for (let length; (length = fs.readSync(port, buffer)) > 0;) {
  const start = performance.now();
  const request = RTU.unwrap(buffer.subarray(0, length));
  const pdu = models.get(request?.unitId)?.answer(request.pdu);
  if (!pdu) continue;
  const reply = RTU.wrap(request.unitId, pdu);
  Atomics.wait(sleeper, 0, 0, start + (length + reply.length) * character + silence - performance.now());
  fs.writeSync(port, reply);
}
