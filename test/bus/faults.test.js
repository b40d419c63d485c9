const assert = require("node:assert/strict");
const {
  readRegisters,
  writeEnronRegister,
  writeRegister,
  writeRegisters,
} = require("../../dist/nodes/bus/modbus/queries");
const { faults } = require("../../dist/nodes/bus/simulator/faults");
const { fakeClock, memoryBus, plainModel, plainRegisters, settle } = require("../support/line");

for (const framing of ["rtu", "ascii"]) {
  describe(`a faulty ${framing} line`, () => {
    let clock;
    beforeEach(() => (clock = fakeClock()));

    function start(fault, changes) {
      const started = memoryBus({ framing, retries: 0, models: [plainModel(1), plainModel(2)], ...changes });
      if (fault) started.line.faults.set(1, fault);
      const ask = (query, unitId = 1) => settle(clock, started.unit(unitId).ask(query));
      return { ...started, ask, read: (address, unitId) => ask(readRegisters(3, address, 2), unitId) };
    }

    it("gives a reply that comes in chunks, as soon as its last byte is in", async () => {
      const { read } = start(faults.chunks(1, 10));
      assert.equal((await read(0x10)).toString("hex"), "01100111");
      assert.ok(performance.now() < 250);
    });

    it("finds a reply behind noise, even noise that starts as a reply does", async () => {
      for (const noise of ["00", "ff00ff", "0103", "010304", "0103ff", "3a0d0a", "3a3031"]) {
        const { read } = start(faults.noise(Buffer.from(noise, "hex")));
        assert.equal((await read(0x10)).toString("hex"), "01100111");
      }
    });

    it("gives no wrong value for any flipped bit", async () => {
      const { line, read } = start();
      const codes = new Set();
      for (let bit = 0; bit < (framing === "rtu" ? 72 : 152); bit++) {
        line.faults.set(1, faults.flippedBit(bit));
        // In ASCII, one bit turns a hex letter to lower case, which means the same.
        await read(0x10).then(
          (data) => assert.equal(data.toString("hex"), "01100111"),
          (error) => codes.add(error.code),
        );
      }
      assert.deepEqual([...codes].sort(), ["BAD_CHECKSUM", "BAD_REPLY"]);
    });

    it("names a wrong check value", async () => {
      const { read } = start(faults.flippedBit(framing === "rtu" ? 40 : 80));
      await assert.rejects(read(0), { code: "BAD_CHECKSUM", message: /unit 1 has a wrong check value/ });
    });

    it("names a reply that is cut short", async () => {
      await assert.rejects(start(faults.cut(3)).read(0), { code: "BAD_REPLY", message: /cut short/ });
    });

    it("does not take another unit's reply", async () => {
      await assert.rejects(start(faults.foreign(7)).read(0), { code: "BAD_REPLY", message: /but unit 7 did/ });
    });

    it("does not take a reply of the wrong length", async () => {
      const { line, read } = start();
      line.model(1).answer = () => Buffer.from("03020001", "hex");
      await assert.rejects(read(0), { code: "BAD_REPLY", message: /does not fit/ });
    });

    it("names the likely causes of silence, and of noise alone", async () => {
      await assert.rejects(start(faults.dead()).read(0), {
        code: "TIMEOUT",
        message: /wiring.*speed.*parity.*unit id/,
      });
      const noise = () => [{ bytes: Buffer.from("fefe80", "hex"), after: 0 }];
      await assert.rejects(start(noise).read(0), { code: "BAD_REPLY", message: /Only noise.*FE FE 80.*speed/ });
    });

    it("does not take a wrong echo for the confirmation of a write", async () => {
      for (const write of [writeRegister(1, 5), writeEnronRegister(1, 5), writeRegisters(1, Buffer.of(0, 5))]) {
        const { ask } = start(faults.wrongEcho());
        await assert.rejects(ask(write), { code: "BAD_REPLY", message: /did not confirm the write/ });
      }
    });

    it("tries again, as often as its setting says", async () => {
      let replies = 0;
      const third = (reply) => (++replies % 3 === 0 ? faults.none() : faults.cut(1))(reply);
      assert.equal((await start(third, { retries: 2 }).read(0)).toString("hex"), "01000101");
      const { read, frames } = start(third, { retries: 1 });
      await assert.rejects(read(0), { code: "BAD_REPLY" });
      assert.equal(frames.length, 2);
    });

    it("never takes a late reply for the answer to a later request", async () => {
      for (let late = 550; late <= 1500; late += 19) {
        const { line, read } = start(faults.late(late));
        await assert.rejects(read(0x10), { code: "TIMEOUT" });
        line.faults.set(1, faults.late(400));
        for (const address of [0x20, 0x30, 0x40]) assert.deepEqual(await read(address), plainRegisters(1, address, 2));
      }
    });

    it("serves other units while it waits out a late reply", async () => {
      const { read } = start(faults.late(700));
      await assert.rejects(read(0x10), { code: "TIMEOUT" });
      const from = performance.now();
      for (let address = 0; address < 10; address++) {
        assert.deepEqual(await read(address, 2), plainRegisters(2, address, 2));
      }
      assert.ok(performance.now() - from < 600);
    });

    it("never takes the second copy of a reply for the answer to the next request", async () => {
      for (let after = 0; after <= 100; after += 3) {
        const { read } = start(faults.doubled(after));
        for (const address of [0x10, 0x20, 0x30]) assert.deepEqual(await read(address), plainRegisters(1, address, 2));
      }
    });

    it("still gives two blocks that truly hold the same bytes", async () => {
      const { line, read } = start();
      line.model(1).answer = () => Buffer.from("030400000000", "hex");
      for (const address of [0x10, 0x20]) assert.equal((await read(address)).toString("hex"), "00000000");
    });

    describe("behind an adapter that echoes", () => {
      function echoing(fault, echo) {
        const started = start(fault, { echo });
        started.line.echo = true;
        return started;
      }

      it("reads, writes and broadcasts with echo on", async () => {
        const { ask, read, unit, frames } = echoing(undefined, true);
        assert.equal((await read(0x10)).toString("hex"), "01100111");
        await ask(writeRegister(1, 5));
        await settle(clock, unit(0).broadcast(writeRegister(1, 5)));
        assert.equal(frames.length, 3);
      });

      it("does not take the echo for a dead unit's confirmation", async () => {
        await assert.rejects(echoing(faults.dead(), true).ask(writeRegister(1, 5)), { code: "TIMEOUT" });
        await assert.rejects(echoing(faults.dead(), false).ask(writeRegister(1, 5)), { code: "ECHO_MISMATCH" });
      });

      it("suggests the setting when it is off", async () => {
        await assert.rejects(echoing(undefined, false).read(0), { code: "ECHO_MISMATCH", message: /echo setting on/ });
      });

      it("does not read the echo as data where, with one more byte, it is a sound reply", async () => {
        // Address 0x0400 puts the reply's byte count in the request, and a frame followed by 00 has a right CRC again.
        const { read } = echoing(() => [{ bytes: Buffer.of(0), after: 0 }], false);
        await assert.rejects(read(0x400), { code: "ECHO_MISMATCH" });
      });

      it("says so when the setting is on and no echo comes", async () => {
        await assert.rejects(start(undefined, { echo: true }).read(0), {
          code: "ECHO_MISMATCH",
          message: /turn it off/,
        });
      });
    });
  });
}
