const assert = require("node:assert/strict");
const fs = require("node:fs");
const manifest = require("../../package.json");
const { startNodeRed } = require("../support/node-red");

async function start(link, inspect) {
  const from = performance.now();
  const nodeRed = await startNodeRed({ link });
  try {
    const time = performance.now() - from;
    const status = fs.readFileSync(`/proc/${nodeRed.child.pid}/status`, "utf8");
    return { time, memory: Number(/VmRSS:\s*(\d+)/.exec(status)[1]) / 1024, found: await inspect?.(nodeRed.url) };
  } finally {
    await nodeRed.stop();
  }
}

async function packTypes(url) {
  const sets = await (await fetch(`${url}/nodes`, { headers: { accept: "application/json" } })).json();
  return sets.filter(({ module, err }) => module === manifest.name && !err).length;
}

const row = (figure, unit) => ({
  work: `Loading the pack: ${figure}`,
  baseline: "Node-RED without it",
  unit,
  atMost: 1.1,
  async check() {
    assert.equal((await start(true, packTypes)).found, Object.keys(manifest["node-red"].nodes).length);
    assert.equal((await start(false, packTypes)).found, 0);
  },
  ours: async () => (await start(true))[figure],
  theirs: async () => (await start(false))[figure],
});

module.exports = [row("time", "ms"), row("memory", "MB resident")];
