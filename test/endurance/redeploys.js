// Usage: node --expose-gc test/endurance/redeploys.js [redeploys]
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");
const { startLinePeer } = require("../support/cable");
const { deployEmbedded } = require("../support/embedded");
const { tearDown, until } = require("../support/flow");
const { seeded } = require("../support/fuzz");

const TYPES = ["e4000", "mido3d", "der3"];

/** What the process holds once a flow has stopped. */
async function holdings() {
  const { RED } = await deployEmbedded([]);
  await sleep(200);
  globalThis.gc?.();
  const listeners = (emitter) => emitter.eventNames().reduce((sum, name) => sum + emitter.listenerCount(name), 0);
  return {
    files: fs.readdirSync("/proc/self/fd").length,
    timersAndHandles: process.getActiveResourcesInfo().sort(),
    listeners: listeners(process) + listeners(RED.events),
  };
}

/** Redeploys three polling nodes and a dead one, each time at a random moment after all three have read. */
async function main(redeploys) {
  const random = seeded();
  const path = await startLinePeer(
    undefined,
    38400,
    TYPES.map((type, index) => `${type}:${index + 1}`),
  );
  const polls = [...TYPES, "e4000"].map((type, index) => ({ id: `unit${index}`, type, unitId: index + 1 }));
  const flow = [
    { id: "bus", type: "serial-bus", path, baudRate: 38400, timeout: 50 },
    ...polls.map((node) => ({ ...node, bus: "bus", interval: 0.01, wires: [["tap"]] })),
    { id: "tap", type: "tap" },
  ];
  async function cycle() {
    const heard = new Set();
    (await deployEmbedded(flow)).listeners.set("tap", ({ topic }) => heard.add(topic));
    await until(() => heard.size === TYPES.length, "a reading from each unit", 60_000);
    await sleep(random.below(30));
  }

  for (let round = 0; round < 3; round++) await cycle();
  const before = await holdings();
  const heap = process.memoryUsage().heapUsed;
  for (let round = 0; round < redeploys; round++) await cycle();
  assert.deepEqual(await holdings(), before);
  const growth = ((process.memoryUsage().heapUsed - heap) / 1e6).toFixed(1);
  console.log(`Redeploys: ${redeploys}, with no file, timer or listener left over. The heap changed by ${growth} MB`);
}

main(Number(process.argv[2] ?? 200)).finally(tearDown);
