const assert = require("node:assert/strict");
const fs = require("node:fs");
const fc = require("fast-check");
const { reading, useWriters, valuesOf } = require("./plain-writer");

describe("a writer that collects", () => {
  const bench = useWriters();

  it("writes a period once, when it has ended and its last values have had time to come", async () => {
    const writer = await bench.start();
    await writer.give(reading("2026-03-01T12:00:00Z", 1));
    await writer.jumpTo("2026-03-02T00:00:20Z");
    await writer.give(reading("2026-03-02T00:00:00Z", 2, { start: "2026-03-01T23:45:00Z" }));
    await writer.give(reading("2026-03-02T00:00:00Z", 3));
    await writer.wait(30);
    assert.equal(writer.sent.length, 0);
    await writer.wait(10);
    await writer.wait(600);
    assert.deepEqual(writer.sent.map(valuesOf), [[1, 2]]);
    assert.equal(writer.sent[0].filename, "2026-03-01.json");
    assert.deepEqual(writer.sent[0].period, {
      start: "2026-03-01T00:00:00.000Z",
      end: "2026-03-02T00:00:00.000Z",
      complete: true,
    });
  });

  it("flushes without ending the period, and answers the message that asked", async () => {
    const writer = await bench.start();
    assert.deepEqual(await writer.flush(), []);
    await writer.input({ observations: [reading("2026-03-01T11:00:00Z", 1)], flush: true, request: 7 });
    assert.deepEqual(Object.keys(writer.sent[0]).sort(), ["filename", "payload", "period", "request", "values"]);
    assert.equal(writer.sent[0].period.complete, false);
    await writer.give(reading("2026-03-01T10:00:00Z", 2));
    await writer.input({ payload: 1772366400000, flush: true });
    await writer.flush();
    assert.deepEqual(writer.sent.map(valuesOf), [[1], [2, 1], [2, 1]]);
  });

  it("flushes the messages that came before, though they are not yet done", async () => {
    const writer = await bench.start();
    const earlier = [1, 2, 3].map((value) => writer.give(reading(`2026-03-01T0${value}:00:00Z`, value)));
    assert.deepEqual((await writer.flush()).map(valuesOf), [[1, 2, 3]]);
    await Promise.all(earlier);
  });

  it("writes a period again, whole and once, for a back-fill four days late", async () => {
    let writer = await bench.start();
    await writer.give(reading("2026-03-01T12:00:00Z", 12));
    await writer.jumpTo("2026-03-02T00:05:00Z");
    writer = await bench.start();
    await writer.jumpTo("2026-03-06T00:05:00Z");
    for (const hour of [15, 14, 13, 10]) {
      await writer.give(reading(`2026-03-01T${hour}:00:00Z`, hour));
      await writer.wait(3);
    }
    await writer.wait(3);
    await writer.wait(600);
    assert.deepEqual(writer.sent.map(valuesOf), [[10, 12, 13, 14, 15]]);
  });

  it("does not let late values that never pause put the writing off for ever", async () => {
    const writer = await bench.start();
    for (let step = 0; step < 80; step++) {
      await writer.give(reading(Date.parse("2026-02-20T00:00:00Z") + step, step));
      await writer.wait(4);
    }
    assert.equal(writer.sent.length, 1);
  });

  it("does not write a period again for a repeat", async () => {
    const values = [reading("2026-02-27T01:00:00Z", 1), reading("2026-02-27T02:00:00Z", 2)];
    const writer = await bench.start();
    for (let round = 0; round < 2; round++) {
      await writer.give(...values);
      await writer.wait(100);
    }
    assert.deepEqual(writer.sent.map(valuesOf), [[1, 2]]);
  });

  it("takes a correction, but lets no gap erase a value, and keeps a profile's depths apart", async () => {
    const writer = await bench.start();
    const time = "2026-03-01T01:00:00Z";
    await writer.give(reading(time, null, { quality: "missing" }), reading(time, 1), reading(time, 2));
    await writer.give(reading(time, null, { quality: "missing" }), reading(time, 3, { alt: -10 }));
    await writer.give(reading(time, 4, { start: "2026-03-01T00:00:00Z" }), reading(time, 5, { alt: -10 }));
    assert.deepEqual((await writer.flush()).map(valuesOf), [[2, 5, 4]]);
  });

  it("says once that values of one message take each other's slot, but not of a later correction", async () => {
    const writer = await bench.start();
    const time = "2026-03-01T01:00:00Z";
    await writer.give(reading(time, 1), reading(time, 1), reading(time, 2, { alt: -10 }));
    await writer.give(reading(time, 3));
    assert.deepEqual(writer.errors, []);
    await writer.give(reading(time, 4), reading(time, 5), reading(time, 6));
    assert.deepEqual(
      writer.errors.map(({ code }) => code),
      ["AMBIGUOUS"],
    );
    assert.deepEqual((await writer.flush()).map(valuesOf), [[6, 2]]);
  });

  it("gives each slot its last value, in order of time, whatever the order of arrival", async () => {
    const arrivals = fc.array(fc.tuple(fc.constantFrom("a", "b"), fc.nat(150), fc.integer()), {
      minLength: 1,
      maxLength: 300,
      size: "max",
    });
    const day = Date.parse("2026-03-01T00:00:00Z");
    const property = fc.asyncProperty(arrivals, async (list) => {
      await bench.stop();
      fs.rmSync(bench.journal, { recursive: true, force: true });
      const writer = await bench.start();
      await writer.give(...list.map(([name, second, value]) => reading(day + 1000 * second, value, { name })));
      const slots = new Map(list.map(([name, second, value]) => [name + String(second).padStart(3, "0"), value]));
      const expected = [...slots.keys()].sort().map((key) => slots.get(key));
      assert.deepEqual((await writer.flush()).map(valuesOf), [expected]);
    });
    await fc.assert(property, { numRuns: 25 });
  });

  it("puts a long series in order that came backwards", async () => {
    const values = Array.from({ length: 20000 }, (_, index) => index);
    const writer = await bench.start();
    await writer.input({ observations: values.map((value) => reading(1772323200000 + value, value)).reverse() });
    assert.deepEqual((await writer.flush()).map(valuesOf), [values]);
  });

  it("clears a period after its days, and then refuses to replace it with a late value", async () => {
    let writer = await bench.start({ keepDays: 5 });
    await writer.give(reading("2026-03-01T12:00:00Z", 1));
    await writer.jumpTo("2026-03-02T00:05:00Z");
    await writer.jumpTo("2026-03-07T00:04:00Z");
    assert.equal(fs.readdirSync(bench.journal).length, 3);
    await writer.wait(120);
    assert.deepEqual(fs.readdirSync(bench.journal), ["journal.json"]);

    writer = await bench.start();
    await assert.rejects(writer.give(reading("2026-03-01T13:00:00Z", 2)), { code: "TOO_LATE", message: /2026-03-01/ });
    await writer.give(reading("2019-01-01T00:00:00Z", 3));
    await writer.input({ observations: [reading("2026-03-01T13:00:00Z", 4)], reopen: true });
    assert.deepEqual((await writer.flush()).map(valuesOf), [[3], [4]]);
  });

  it("loses and doubles nothing when the wall clock jumps a year ahead and back", async () => {
    const writer = await bench.start();
    await writer.give(reading("2026-03-01T11:00:00Z", 1));
    await writer.flush();
    await writer.jumpTo("2027-03-01T12:00:00Z");
    await writer.wait(600);
    await writer.jumpTo("2026-03-01T12:30:00Z");
    await writer.give(reading("2026-03-01T11:00:00Z", 1), reading("2026-03-01T12:30:00Z", 2));
    await writer.wait(600);
    assert.equal(writer.sent.length, 2);
    await writer.jumpTo("2026-03-02T00:05:00Z");
    assert.deepEqual(writer.sent.map(valuesOf), [[1], [1], [1, 2]]);
  });

  it("moves what is not yet written when the time zone changes", async () => {
    let writer = await bench.start();
    await writer.give(reading("2026-02-28T12:00:00Z", 1), reading("2026-02-28T23:30:00Z", 2));
    await writer.flush();
    await writer.give(reading("2026-03-01T11:00:00Z", 3));
    writer = await bench.start({ timeZone: "Europe/Paris" });
    const files = await writer.flush("all");
    assert.deepEqual(files.map(valuesOf), [[2, 3]]);
    assert.equal(files[0].period.start, "2026-02-28T23:00:00.000Z");
  });

  it("reports an unmapped value once, and keeps the rest", async () => {
    const writer = await bench.start();
    for (const hour of [1, 2]) {
      const time = `2026-03-01T0${hour}:00:00Z`;
      await writer.give(reading(time, 0, { name: "ignored" }), reading(time, hour));
    }
    assert.deepEqual((await writer.flush()).map(valuesOf), [[1, 2]]);
    assert.deepEqual(
      writer.errors.map(({ code, cause }) => [code, cause]),
      [["UNMAPPED", { source: "s", name: "ignored" }]],
    );
  });

  it("reports a value in the journal whose mapping has since been removed", async () => {
    let writer = await bench.start();
    await writer.give(reading("2026-03-01T01:00:00Z", 1), reading("2026-03-01T01:00:00Z", 2, { name: "old" }));
    writer = await bench.start({ ignored: "old" });
    assert.deepEqual((await writer.flush()).map(valuesOf), [[1]]);
    assert.equal(writer.errors[0].code, "UNMAPPED");
  });

  it("refuses a bad value by its place in the message, and keeps the others", async () => {
    const writer = await bench.start();
    const time = "2026-03-01T01:00:00Z";
    const backwards = reading(time, 3, { start: "2026-03-01T02:00:00Z" });
    await assert.rejects(writer.give(reading(time, 1), reading(time, "too wide"), reading("noon", 2), backwards), {
      code: "DOES_NOT_FIT",
      message: "Observation 2: Too wide (3 refused, 1 accepted)",
    });
    await assert.rejects(writer.give(reading(time, "x".repeat(20000))), { code: "LIMIT_EXCEEDED" });
    await assert.rejects(writer.input({ payload: 21.5 }), { code: "INVALID_INPUT" });
    await assert.rejects(writer.input({ payload: "time,co2\n1,2", flush: true }), { code: "INVALID_INPUT" });
    assert.deepEqual((await writer.flush()).map(valuesOf), [[1]]);
  });

  it("carries a simulator's mark from the message to each value", async () => {
    const writer = await bench.start();
    await writer.input({ observations: [reading("2026-03-01T01:00:00Z", 1)], device: { simulated: true } });
    assert.equal((await writer.flush())[0].values[0].simulated, true);
  });

  it("takes all of a joined sequence, though msg.observations has only its last batch", async () => {
    const writer = await bench.start();
    const payload = [reading("2026-03-01T01:00:00Z", 1), reading("2026-03-01T02:00:00Z", 2)];
    await writer.input({ payload, observations: payload.slice(1) });
    assert.deepEqual((await writer.flush()).map(valuesOf), [[1, 2]]);
  });
});
