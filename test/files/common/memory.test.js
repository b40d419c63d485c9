const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { ROOT, scratchFolder } = require("../../support/flow");

const READ = `
  const reader = require("./dist/nodes/files/ozcar/ozcar-reader").default;
  const { readSettings } = require("./dist/nodes/runtime/fields");
  const [output, filename] = process.argv.slice(1);
  const node = reader.create({ status() {}, warn() {}, clone: structuredClone }, readSettings(reader.fields, { output }));
  let count = 0;
  node.input({ filename }, (msg) => (count += msg.observations.length))
    .then(() => console.log(count), (error) => console.log(error.code));
`;

describe("a reader in a heap that cannot hold the file's values", () => {
  it("streams them all in batches, and refuses to send them as one message", function () {
    this.timeout(120000);
    const filename = path.join(scratchFolder(), "long.txt");
    const head = fs.readFileSync(path.join(__dirname, "../ozcar/fixtures/DEMO_OBS_weir_level.txt"));
    fs.writeFileSync(filename, head + ";2026-03-01T15:00:00Z;45.1;5.7;212.5;1.5;good;0.1;;\n".repeat(250000));
    const read = (output) =>
      String(execFileSync(process.execPath, ["--max-old-space-size=64", "-e", READ, output, filename], { cwd: ROOT }));
    assert.deepEqual([read("batches"), read("whole")], ["250004\n", "LIMIT_EXCEEDED\n"]);
  });
});
