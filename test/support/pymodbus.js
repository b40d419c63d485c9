const { spawn } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { atTeardown, scratchFolder, until } = require("./flow");
const { needsProgram, needsPython } = require("./needs");
const { freePort, stopProcess } = require("./node-red");

/** Two pseudo-terminals, joined like the two ends of a cable. It ends with the test, or at `stop()`. */
async function startCable(context, folder = scratchFolder()) {
  const [near, far] = ["near", "far"].map((name) => path.join(folder, name));
  const ends = [near, far].map((link) => `pty,raw,echo=0,link=${link}`);
  const child = spawn(needsProgram(context, "socat"), ends, { stdio: "ignore" });
  const stop = atTeardown(() => stopProcess(child));
  await until(() => fs.existsSync(near) && fs.existsSync(far), "socat");
  return { near, far, stop };
}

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

module.exports = { startCable, startPymodbus, words };
