const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { buffer } = require("node:stream/consumers");
const yazl = require("yazl");
const ozcar = require("../../../dist/nodes/files/ozcar");
const { scratchFolder, startNode } = require("../../support/flow");
const { fuzz } = require("../../support/fuzz");
const { needsPython } = require("../../support/needs");

const NAME = "DEMO_OBS_weir_level.txt";
const FIXTURE = path.join(__dirname, "fixtures", NAME);
const BYTES = fs.readFileSync(FIXTURE);

function archiveOf(entries, options) {
  const archive = new yazl.ZipFile();
  for (const [name, content] of Object.entries(entries)) {
    archive.addBuffer(Buffer.from(content), name, { mtime: new Date(2026, 2), forceDosTimestamp: true, ...options });
  }
  archive.end();
  return buffer(archive.outputStream);
}

/** The offset of the first entry in the central directory. */
const directoryOf = (archive) => archive.indexOf("PK\x01\x02");

describe("a Theia/OZCAR archive", () => {
  it("is read by Python's zipfile, whose own archives we read", async function () {
    const python = needsPython(this, "zipfile", "python3");
    const folder = scratchFolder();
    const run = (...words) => execFileSync(python, ["-m", "zipfile", ...words], { cwd: folder });
    const file = ozcar.parse(BYTES);
    const files = [file, { ...file, observationId: "DEMO_OBS_été" }];
    fs.writeFileSync(path.join(folder, "ours.zip"), await ozcar.zip({ datasetId: "DEMO_DAT_weir", files }));
    run("-e", "ours.zip", "out");
    assert.deepEqual(fs.readdirSync(path.join(folder, "out")), [NAME, "DEMO_OBS_été.txt"]);
    assert.deepEqual(fs.readFileSync(path.join(folder, "out", NAME)), BYTES);

    run("-c", "DEMO_DAT_weir.zip", "out");
    const node = await startNode("ozcar-reader");
    const { payload, observations } = await node.convert({ filename: path.join(folder, "DEMO_DAT_weir.zip") });
    assert.deepEqual(payload, { datasetId: "DEMO_DAT_weir", files });
    assert.equal(observations.length, 8);
  });

  it("passes over a Mac's clutter, and warns of other files and of wrong names", async () => {
    const archive = await archiveOf({ "a/b.TXT": BYTES, "__MACOSX/a/._b.txt": "x", ".DS_Store": "x", "c.json": "{}" });
    const warnings = [];
    const { datasetId, files } = await ozcar.unzip(archive, { warn: (text) => warnings.push(text) });
    assert.deepEqual([datasetId, files.length], [null, 1]);
    assert.match(warnings.join("\n"), /^"c.json" .* not read\n"a\/b.TXT" is not named after/);
  });

  it("names the file and line of a fault", async () => {
    const archive = await archiveOf({ [NAME]: String(BYTES).replace("45.1885", "north") });
    await assert.rejects(ozcar.unzip(archive), { cause: { file: NAME, line: 6, field: "latitude" } });
  });

  it("sends no batch from an archive in which a digit has changed", async () => {
    const long = String(BYTES) + ";2026-03-01T15:00:00Z;45;5;;7;;;;\n".repeat(3000);
    const archive = await archiveOf({ [NAME]: long }, { compress: false });
    archive.write("0.43", archive.indexOf("0.42"));
    const node = await startNode("ozcar-reader", { output: "batches" });
    assert.match((await node.refuse({ payload: archive })).message, /checksum is wrong/);
  });

  it("is refused if it unpacks past the limit, whether or not it says so", async () => {
    const archive = await archiveOf({ [NAME]: Buffer.alloc(2 ** 20 + 1, "\n") });
    await assert.rejects(ozcar.unzip(archive, { maxUnpacked: 1 }), { code: "LIMIT_EXCEEDED", message: /1 MB/ });
    archive.writeUInt32LE(100, directoryOf(archive) + 24);
    await assert.rejects(ozcar.unzip(archive, { maxUnpacked: 1 }), { code: "MALFORMED", message: /stated 100 bytes/ });
    archive.writeUInt32LE(2 ** 30, directoryOf(archive) + 24);
    await assert.rejects(ozcar.unzip(archive), { code: "LIMIT_EXCEEDED", message: /512 MB/ });
  });

  it("is refused if it is cut, encrypted or empty", async () => {
    const archive = await archiveOf({ [NAME]: BYTES });
    await assert.rejects(ozcar.unzip(archive.subarray(0, -30)), { code: "MALFORMED", message: /cut short/ });
    archive[directoryOf(archive) + 8] |= 1;
    await assert.rejects(ozcar.unzip(archive), { code: "UNSUPPORTED" });
    await assert.rejects(ozcar.unzip(await archiveOf({})), { message: /no \.txt/ });
  });

  it("gives the same values or one of our errors when it is damaged", async () => {
    const forms = [{}, { compress: false }, { forceZip64Format: true }];
    const samples = await Promise.all(forms.map((options) => archiveOf({ [NAME]: BYTES }, options)));
    const files = [ozcar.parse(BYTES)];
    await fuzz(samples, async (bytes) => assert.deepEqual((await ozcar.unzip(bytes)).files, files), 1000);
  });
});
