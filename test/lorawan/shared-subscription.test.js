const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const example = require("../../examples/lorawan-shared-subscription.json");
const { scratchFolder, until } = require("../support/flow");
const { needsProgram } = require("../support/needs");
const { freePort, startNodeRed, stopProcess } = require("../support/node-red");

// The client that Node-RED's own MQTT nodes use.
const mqtt = require(require.resolve("mqtt", { paths: [require.resolve("@node-red/nodes")] }));

const UPLINKS = 100;

/** Mosquitto on loopback. Its log shows who has subscribed and who has left. */
function startBroker(program, port) {
  const config = path.join(scratchFolder(), "mosquitto.conf");
  const logging = ["error", "information", "notice", "subscribe"].map((type) => `log_type ${type}`);
  fs.writeFileSync(config, [`listener ${port} 127.0.0.1`, "allow_anonymous true", ...logging, ""].join("\n"));
  const child = spawn(program, ["-c", config]);
  const broker = { log: "", stop: () => stopProcess(child) };
  child.stderr.on("data", (text) => (broker.log += text));
  return broker;
}

/** The example as it is, but for the broker's port, and with its debug node writing each message to the log. */
function flowsFor(port) {
  return example.map((node) => {
    if (node.type === "mqtt-broker") return { ...node, port };
    if (node.type !== "debug") return node;
    const complete = '"decoded " & device.fCnt & " " & payload.ch1Illuminance & " " & topic & ";"';
    return { ...node, console: true, targetType: "jsonata", complete };
  });
}

const devEuiOf = (fCnt) => `00112233AABBCC0${fCnt % 10}`;
const counters = (from) => Array.from({ length: UPLINKS }, (_, index) => from + index);
const decodedBy = ({ log }) => [...log.matchAll(/decoded (\d+ \d+ \w+);/g)].map(([, line]) => line);

/** A ChirpStack 4 uplink whose illuminance is its counter. */
function uplink(fCnt) {
  const data = Buffer.of(0xc1, 0x09, 0x08, fCnt & 0xff, fCnt >> 8).toString("base64");
  return JSON.stringify({ deviceInfo: { devEui: devEuiOf(fCnt).toLowerCase() }, fPort: 2, fCnt, data });
}

describe("two Node-RED instances on a shared subscription", () => {
  const running = [];
  after(() => Promise.all(running.map((program) => program.stop())));

  it("decode each uplink once, and one takes over when the other stops", async function () {
    this.timeout(240000);
    const mosquitto = needsProgram(this, "mosquitto");
    const port = String(await freePort());
    const broker = startBroker(mosquitto, port);
    running.push(broker);
    await until(() => /mosquitto version \S+ running/.test(broker.log), "Mosquitto");
    for (let count = 0; count < 2; count++) running.push(await startNodeRed({ flows: flowsFor(port) }));
    const [, first, second] = running;
    await until(() => broker.log.match(/\$share\/fieldstation/g)?.length === 2, "both subscriptions");

    async function publish(from) {
      const publisher = await mqtt.connectAsync(`mqtt://127.0.0.1:${port}`, { reconnectPeriod: 0 });
      for (const fCnt of counters(from)) {
        await publisher.publishAsync(`application/1/device/${devEuiOf(fCnt)}/event/up`, uplink(fCnt), { qos: 1 });
      }
      await publisher.endAsync();
      await until(() => decodedBy(first).length + decodedBy(second).length >= from + UPLINKS, "the readings");
    }

    await publish(0);
    assert.ok(decodedBy(first).length > 0 && decodedBy(second).length > 0, "each instance takes a share");
    await first.stop();
    await until(() => /Client nodered\w+ (disconnected|closed)/.test(broker.log), "the broker to see it leave");
    await publish(UPLINKS);
    await second.stop();

    const expected = [...counters(0), ...counters(UPLINKS)].map((fCnt) => `${fCnt} ${fCnt} ${devEuiOf(fCnt)}`);
    assert.deepEqual([...decodedBy(first), ...decodedBy(second)].sort(), expected.sort());
  });
});
