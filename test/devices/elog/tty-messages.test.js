const assert = require("node:assert/strict");
const { faults } = require("../../../dist/nodes/bus/simulator/faults");
const { readMessages } = require("../../../dist/nodes/devices/elog/tty/messages");
const { parseDiagnostics, parseIdentity } = require("../../../dist/nodes/devices/elog/tty/records");
const { fuzz } = require("../../support/fuzz");
const { DIAGNOSTICS, IDENTITY, VALUES, linesOf, range, sealed } = require("./tty-lines");

const read = (text, ended = true) => readMessages(Buffer.from(text, "latin1"), ended);
const valuesIn = (text, ended) => read(text, ended).flatMap(({ values }) => (values ? [values] : []));

describe("elog's TTY messages", () => {
  it("are read after noise and an echo, and with any line end", () => {
    for (const text of [VALUES, `\0\xff${VALUES}`, `A1I\r${VALUES}`, VALUES.replace("\n", "")]) {
      assert.deepEqual(valuesIn(text, false), [[23.4, -5.25, 1013, -999999]]);
    }
    assert.deepEqual(valuesIn(sealed("1I +1.50;Err;-0.0;")), [[1.5, null, 0]]);
  });

  it("are joined wherever the index of a further line stands", () => {
    for (const form of ["1IM#;", "1IM#", "1IM_#:", "1M#;", "M#1I", "M#;"]) {
      const lines = linesOf(99, { head: (first) => form.replace("#", first) });
      assert.deepEqual(valuesIn(lines.join(""), false), [range(100, 99)], form);
    }
  });

  it("that stop at a full line are whole only when no more can come", () => {
    const text = linesOf(50).join("");
    assert.deepEqual([valuesIn(text, false), valuesIn(text, true)], [[], [range(100, 50)]]);
  });

  it("give no values when a line is lost, doubled, moved, cut or another unit's", () => {
    const [a, b, c] = linesOf(60);
    const foreign = linesOf(60, { address: 2 })[1];
    for (const lines of [
      [b, c],
      [a, c],
      [a, b, b, c],
      [a, c, b],
      [a, b.slice(0, 40)],
      [a, "\xfe"],
      [a, foreign, c],
    ]) {
      assert.deepEqual(valuesIn(lines.join("")), []);
    }
  });

  it("give no values after any one bit of them has flipped, or else the same", () => {
    const bytes = Buffer.from(linesOf(30).join(""));
    for (let bit = 0; bit < 8 * bytes.length; bit++) {
      const [{ bytes: damaged }] = faults.flippedBit(bit)(bytes);
      for (const values of valuesIn(damaged.toString("latin1"))) assert.deepEqual(values, range(100, 30), `bit ${bit}`);
    }
  });

  it("give no values when a right checksum covers something else", () => {
    for (const list of ["", "1.23.45.6;7", "1;;2", "1e3", "0x10", "1,5", "1\0;2", range(0, 26).join(";")]) {
      assert.equal(read(sealed(`1I${list}`))[0].kind, "malformed", list);
    }
    assert.deepEqual(valuesIn(linesOf(100).join("")), []);
  });

  it("survive mutation, with or without a right checksum", async () => {
    function parse(text) {
      for (const message of read(text)) {
        if (message.kind === "S") parseIdentity(message.text);
        if (message.kind === "D") assert.ok(Number.isInteger(parseDiagnostics(message.text).uptime));
        if (message.kind !== "values") continue;
        assert.ok(message.values.length <= 99 && message.values.every((one) => one === null || Number.isFinite(one)));
      }
    }
    const samples = [VALUES, IDENTITY, DIAGNOSTICS, "Ok\r\n", linesOf(60).join("")].map((text) => Buffer.from(text));
    await fuzz(samples, (bytes) => {
      const text = bytes.toString("latin1");
      parse(text);
      parse(text.replace(/(.*)\[..\]\r\n/g, (_, content) => sealed(content)));
    });
  });
});
