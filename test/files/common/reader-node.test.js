const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { scratchFolder, startNode, stopFlow, until } = require("../../support/flow");

const HEADER = [
  "#Date_of_extraction;2026-03-02T06:00:00Z;",
  "#Observation_ID;DEMO_OBS_a;",
  "#Dataset_title;Title;",
  "#Variable_name;=level;",
  "date_begin;date_end;latitude;longitude;altitude;value;qualityFlags;\n",
].join("\n");

const counting = (length) => Array.from({ length }, (_, index) => index);
const fileOf = (count) =>
  HEADER +
  counting(count)
    .map((value) => `;2026-03-01T12:00:00Z;45;5;;${value};;\n`)
    .join("");

function saved(content) {
  const file = path.join(scratchFolder(), "data.txt");
  fs.writeFileSync(file, content);
  return file;
}

describe("a reader node", () => {
  it("takes text, a Buffer, or a path when there is no payload", async () => {
    const node = await startNode("ozcar-reader");
    const filename = saved(fileOf(2));
    for (const msg of [
      { payload: fileOf(2), filename: "not read" },
      { payload: Buffer.from(fileOf(2)) },
      { payload: Buffer.from(fileOf(2)).toJSON() },
      { filename },
      { payload: 1772366400000, filename },
      { payload: filename, filename },
    ]) {
      const { payload, observations, other } = await node.convert({ ...msg, other: 1 });
      assert.deepEqual([payload.rows.length, observations.length, other], [2, 2, 1]);
    }
    assert.equal(node.statuses.at(-1).text, "2 values");
  });

  it("says what it lacks, and never takes the payload for a path", async () => {
    const node = await startNode("ozcar-reader");
    for (const [msg, code] of [
      [{}, "INVALID_INPUT"],
      [{ filename: 7 }, "INVALID_INPUT"],
      [{ payload: [fileOf(1), fileOf(1)] }, "INVALID_INPUT"],
      [{ filename: path.join(scratchFolder(), "absent") }, "READ_FAILED"],
      [{ filename: scratchFolder() }, "READ_FAILED"],
      [{ payload: saved(fileOf(1)) }, "MALFORMED"],
      [{ payload: Buffer.alloc(0) }, "TRUNCATED"],
    ]) {
      assert.equal((await node.refuse(msg)).code, code);
    }
  });

  it("streams batches as a sequence, inside the one that it was part of", async () => {
    const node = await startNode("ozcar-reader", { output: "batches", batchSize: 1000, maxValues: 1 });
    const outer = { id: "files", index: 3 };
    const { sent } = await node.send({ filename: saved(fileOf(3000)), parts: outer, flush: true });
    const parts = { id: sent[0].parts.id, type: "array", len: 1000, parts: outer };
    assert.deepEqual(
      sent.map((msg) => [msg.parts, msg.flush]),
      [
        [{ ...parts, index: 0 }, undefined],
        [{ ...parts, index: 1 }, undefined],
        [{ ...parts, index: 2, count: 3 }, true],
      ],
    );
    assert.deepEqual(
      sent.flatMap(({ payload }) => payload.map(({ value }) => value)),
      counting(3000),
    );
    assert.deepEqual([sent[2].file.observationId, sent[2].file.rows], ["DEMO_OBS_a", []]);
    assert.ok(node.statuses.some(({ text }) => /^reading [1-9]\d %$/.test(text)));
  });

  it("ends the sequence of a file with no values, but not that of a damaged one", async () => {
    const node = await startNode("ozcar-reader", { output: "batches" });
    assert.equal((await node.convert({ payload: HEADER })).parts.count, 1);
    const { sent, error } = await node.send({ payload: fileOf(3000).slice(0, -4) });
    assert.equal(error.cause.line, 3005);
    assert.deepEqual(
      sent.map(({ parts }) => parts.count),
      [undefined, undefined],
    );
  });

  it("gives flat rows, with the parsed file beside them", async () => {
    const node = await startNode("ozcar-reader", { rows: true });
    const { payload, observations, file } = await node.convert({ payload: fileOf(1) });
    assert.deepEqual([payload[0].name, payload[0].start, observations[0].name], ["'=level", null, "=level"]);
    assert.equal(file.rows.length, 1);
  });

  it("refuses too much for one message, and points to batches", async () => {
    const node = await startNode("ozcar-reader", { maxValues: 2 });
    await node.convert({ payload: fileOf(2) });
    const large = saved("");
    fs.truncateSync(large, 64 * 2 ** 20 + 1);
    for (const msg of [{ payload: fileOf(3) }, { filename: large }]) {
      const { code, message } = await node.refuse(msg);
      assert.equal(code, "LIMIT_EXCEEDED");
      assert.match(message, /batches/);
    }
  });

  it("stops reading at a redeploy", async () => {
    const node = await startNode("ozcar-reader", { output: "batches", batchSize: 2 });
    node.node.receive({ filename: saved(fileOf(100000)) });
    await until(() => node.sent.length > 0);
    await stopFlow();
    assert.equal(node.completed.length, 0);
  });
});
