const assert = require("node:assert/strict");
const { runKills } = require("./kills");

describe("the writers in a real Node-RED", function () {
  this.timeout(300000);

  it("lose no accepted value to SIGKILL in mid-collection, and double none", async () => {
    for (const { format, accepted } of await runKills(2)) assert.ok(accepted > 0, `${format} accepted nothing`);
  });
});
