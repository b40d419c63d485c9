const assert = require("node:assert/strict");
const { ASCII, RTU } = require("../../dist/nodes/bus/modbus/framing");
const queries = require("../../dist/nodes/bus/modbus/queries");
const { ModbusRequest } = require("../../dist/nodes/bus/modbus/request");
const { cases } = require("../devices/fixtures/serial-frames.json");
const { hex } = require("../support/devices");
const { fuzz } = require("../support/fuzz");

/** The query that a printed request stands for, from the fields of its PDU. */
function queryOf(pdu) {
  const [address, word] = pdu.length >= 5 ? [pdu.readUInt16BE(1), pdu.readUInt16BE(3)] : [];
  const byFunction = {
    1: () => queries.readCoils(address, word),
    3: () => queries.readRegisters(3, address, word),
    4: () => queries.readRegisters(4, address, word),
    5: () => queries.writeCoil(address, word !== 0),
    6: () =>
      pdu.length === 7 ? queries.writeEnronRegister(address, pdu.readInt32BE(3)) : queries.writeRegister(address, word),
    15: () => queries.writeCoils(address, Array(word).fill(false)),
    16: () => queries.writeRegisters(address, pdu.subarray(6)),
    43: () => queries.readIdentification(pdu[3]),
  };
  return byFunction[pdu[0]]?.() ?? { ...queries.counted(pdu[0], "read"), pdu };
}

function exchange({ framing, request, response }) {
  const frame = hex(request);
  const body = framing === "ascii" ? hex(frame.toString().slice(1, -4)) : frame.subarray(0, -2);
  const query = queryOf(body.subarray(1));
  const built = new ModbusRequest(framing === "ascii" ? ASCII : RTU, body[0], query);
  return { frame, query, built, reply: response && hex(response) };
}

describe("the frames of the serial documents", () => {
  for (const one of cases) {
    it(`${one.device}: ${one.name}`, () => {
      const { frame, built, reply } = exchange(one);
      assert.deepEqual(built.frame, frame);
      if (!reply) return;
      assert.equal(built.find(reply).start, 0);
      for (let length = 0; length < reply.length; length++)
        assert.equal(built.find(reply.subarray(0, length)), undefined);
      if (one.printedResponse) assert.equal(built.find(hex(one.printedResponse)), undefined);
    });
  }

  it("give a reply or one of our errors, however they are damaged", async () => {
    for (const { query, built, reply } of cases.filter(({ response }) => response).map(exchange)) {
      const parse = (bytes) => {
        const found = built.find(bytes);
        if (!found) throw built.explain(bytes);
        if (found.body[0] < 0x80) query.parse(found.body);
      };
      await fuzz([reply], parse, 100);
    }
  });
});
