const { once } = require("node:events");
const net = require("node:net");
const { atTeardown } = require("./flow");

/** A server on loopback that calls `onRequest(bytes, socket)` for each write. It ends with the test. */
async function startTcpUnit(onRequest) {
  const sockets = new Set();
  const server = net.createServer((socket) => {
    sockets.add(socket.setNoDelay(true));
    socket.on("data", (bytes) => onRequest(bytes, socket));
    socket.on("error", () => socket.destroy());
    socket.on("close", () => sockets.delete(socket));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  atTeardown(() => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  });
  return { host: "127.0.0.1", port: server.address().port, sockets };
}

module.exports = { startTcpUnit };
