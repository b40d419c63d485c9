const assert = require("node:assert/strict");
const { recorded, surface } = require("./surface");

describe("the public contract", () => {
  let now;
  before(async () => (now = await surface()));

  const without = (lines, others) => lines.filter((line) => !others.includes(line));

  it("still holds, line for line", () => {
    assert.deepEqual(without(recorded(), now), [], "A saved flow or a program may depend on these");
  });

  it("records all that is public", () => {
    assert.deepEqual(without(now, recorded()), [], "To promise these too, run node test/package/surface.js");
  });
});
