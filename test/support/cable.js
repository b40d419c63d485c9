const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { atTeardown, scratchFolder, until } = require("./flow");
const { needsProgram } = require("./needs");
const { stopProcess } = require("./node-red");

/** Two pseudo-terminals, joined like the two ends of a cable. It ends with the test, or at `stop()`. */
async function startCable(context, folder = scratchFolder()) {
  const [near, far] = ["near", "far"].map((name) => path.join(folder, name));
  const ends = [near, far].map((link) => `pty,raw,echo=0,link=${link}`);
  const child = spawn(needsProgram(context, "socat"), ends, { stdio: "ignore" });
  const stop = atTeardown(() => stopProcess(child));
  await until(() => fs.existsSync(near) && fs.existsSync(far), "socat");
  return { near, far, stop };
}

/** Puts line-peer.js at the far end of a cable, and gives the path of the near end. `units` are such as "e4000:1". */
async function startLinePeer(context, baudRate, units) {
  const { near, far } = await startCable(context);
  const child = spawn(process.execPath, [path.join(__dirname, "line-peer.js"), far, baudRate, ...units]);
  atTeardown(() => stopProcess(child));
  await once(child.stdout, "data");
  return near;
}

module.exports = { startCable, startLinePeer };
