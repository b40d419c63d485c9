const assert = require("node:assert/strict");
const bcrypt = require("bcryptjs");
const { RTU } = require("../../dist/nodes/bus/modbus/framing");
const { E4000Model } = require("../../dist/nodes/devices/e4000/model");
const { startNodeRed } = require("../support/node-red");
const { definitions } = require("../support/pack");
const { startTcpUnit } = require("../support/tcp-unit");

describe("the editor's routes, with adminAuth on", function () {
  this.timeout(180_000);
  const tokens = {};
  let nodeRed;

  async function call(user, path, body) {
    const headers = { "content-type": "application/json", ...(user && { authorization: `Bearer ${tokens[user]}` }) };
    const method = body ? "POST" : "GET";
    const response = await fetch(`${nodeRed.url}/admin/${path}`, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, body: await response.json().catch(() => undefined) };
  }

  before(async () => {
    const password = bcrypt.hashSync("secret", 4);
    const users = Object.entries({ admin: "*", reader: "read" }).map(([username, permissions]) => ({
      username,
      password,
      permissions,
    }));
    nodeRed = await startNodeRed({ settings: { httpAdminRoot: "/admin", adminAuth: { type: "credentials", users } } });
    for (const { username, permissions: scope } of users) {
      const grant = { client_id: "node-red-admin", grant_type: "password", scope, username, password: "secret" };
      tokens[username] = (await call(undefined, "auth/token", grant)).body.access_token;
    }
  });

  after(() => nodeRed?.stop());

  it("let only a user who may write touch a port", async () => {
    let requests = 0;
    const { host, port } = await startTcpUnit((frame, socket) => {
      requests++;
      socket.write(RTU.wrap(1, new E4000Model(1).answer(frame.subarray(1, -2))));
    });
    const bus = { transport: "rtu-tcp", host, port, timeout: 5000 };
    const body = { settings: bus, bus, unitId: 1 };
    const routes = definitions().flatMap(({ type, actions }) =>
      ["try", ...Object.keys(actions ?? {})].map((name) => `${type}/${name}`),
    );
    for (const user of [undefined, "reader"]) {
      for (const route of routes) assert.equal((await call(user, `fieldstation/${route}`, body)).status, 401, route);
    }
    assert.equal(requests, 0);
    assert.equal((await call("admin", "fieldstation/serial-bus/probe", body)).body.found.model, "E4000");
    assert.equal((await call("admin", "fieldstation/e4000/read", body)).body.observations[0].name, "co2");
  });

  it("give pick lists to a user who may read, and to no other", async () => {
    for (const list of ["serial-bus/lists/path", "mapcode-encode/lists/territory"]) {
      assert.equal((await call(undefined, `fieldstation/${list}`)).status, 401);
      assert.ok(Array.isArray((await call("reader", `fieldstation/${list}`)).body));
    }
  });

  it("answer a request that makes no sense with an error, and go on", async () => {
    for (const [path, body, code] of [
      ["digipin/lists/__proto__", undefined, "INVALID_INPUT"],
      ["digipin/constructor", {}, "UNKNOWN_COMMAND"],
      ["gf3-writer/try", {}, "UNKNOWN_COMMAND"],
      ["e4000/read", [], "INVALID_INPUT"],
      ["serial-bus/probe", { settings: { transport: "simulator" }, unitId: 0 }, "OUT_OF_RANGE"],
      ["serial-bus/probe", { settings: { transport: "pigeon" }, unitId: 1 }, "INVALID_SETTING"],
    ]) {
      const response = await call("admin", `fieldstation/${path}`, body);
      assert.deepEqual([path, response.status, response.body.code], [path, 400, code]);
    }
  });
});
