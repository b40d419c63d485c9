const { spawn } = require("node:child_process");
const path = require("node:path");
const { startCable } = require("./cable");
const { atTeardown, until } = require("./flow");
const { needsPython } = require("./needs");
const { freePort, stopProcess } = require("./node-red");

/**
 * Starts pymodbus, and gives the `bus` settings that reach it. It ends with the test, or at `stop()`.
 *
 * `units` is `{ 1: { registers: { 0x100: [words…] }, coils: { 0: [bits…] } } }`. Functions 3 and 4 read the same
 * registers, and any other address is refused. `identity` lists the objects of function 43.
 */
async function startPymodbus(context, { units, identity = [], transport = "serial", framing = "rtu", cable, port }) {
  const python = needsPython(context, "pymodbus.server.async_io, serial_asyncio", "python3-pymodbus");
  const spec = { units, identity, framing: transport === "modbus-tcp" ? "mbap" : framing };
  const bus = { transport, framing, timeout: 3000 };
  if (transport === "serial") {
    const { near, far } = cable ?? (await startCable(context));
    [bus.path, spec.path] = [near, far];
  } else {
    bus.host = "127.0.0.1";
    bus.port = spec.port = port ?? (await freePort());
  }
  const child = spawn(python, [path.join(__dirname, "pymodbus_server.py"), JSON.stringify(spec)]);
  const stop = atTeardown(() => stopProcess(child));
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
  await until(() => /^ready$/m.test(log) || child.exitCode !== null, "pymodbus");
  if (child.exitCode !== null) throw new Error(`pymodbus did not start:\n${log}`);
  return { bus, stop };
}

/** Bytes as the words of `registers`. */
function words(bytes) {
  return Array.from({ length: bytes.length / 2 }, (_, index) => bytes.readUInt16BE(2 * index));
}

module.exports = { startPymodbus, words };
