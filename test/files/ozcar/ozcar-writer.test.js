const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const ozcar = require("../../../dist/nodes/files/ozcar");
const { scratchFolder, startFlow, startNode, until } = require("../../support/flow");

const BYTES = fs.readFileSync(path.join(__dirname, "fixtures/DEMO_OBS_weir_level.txt"));
const SITE = { lat: 45.1885, lon: 5.7245, output: "txt" };
const at = (hour) => `2026-03-01T${hour}:00:00Z`;
const reading = (hour, value, more) => ({
  source: "e4000/3",
  name: "co2",
  unit: "ppm",
  time: at(hour),
  value,
  ...more,
});
const linesOf = ({ payload }) => String(payload).split("\n").slice(1, -1);

async function write(settings, observations) {
  const node = await startNode("ozcar-writer", settings);
  const { sent, caught } = await node.send({ observations, flush: true });
  return { sent, codes: caught.map(({ error }) => error.code) };
}

describe("ozcar-writer node", () => {
  it("writes its reader's payload at once, as the same kind of file", async () => {
    const { reader, writer } = await startFlow([
      { id: "reader", type: "ozcar-reader" },
      { id: "writer", type: "ozcar-writer" },
    ]);
    const read = await reader.convert({ payload: BYTES });
    const file = await writer.convert({ ...read });
    assert.deepEqual([file.filename, file.payload], ["DEMO_OBS_weir_level.txt", BYTES]);
    const dataset = { datasetId: "DEMO_DAT_weir", files: [read.payload] };
    const archive = await writer.convert({ payload: dataset });
    assert.equal(archive.filename, "DEMO_DAT_weir.zip");
    assert.deepEqual((await reader.convert({ ...archive })).payload, dataset);
  });

  it("gives its position to the rows of a parsed file that have none, and otherwise asks for one", async () => {
    const payload = ozcar.parse(BYTES);
    Object.assign(payload.rows[0], { lat: null, lon: null, alt: null });
    const { placed, bare } = await startFlow([
      { id: "placed", type: "ozcar-writer", lat: 1, lon: 2, alt: 3 },
      { id: "bare", type: "ozcar-writer" },
    ]);
    const { rows } = ozcar.parse((await placed.convert({ payload })).payload);
    assert.deepEqual(rows, payload.rows.with(0, { ...payload.rows[0], lat: 1, lon: 2, alt: 3 }));
    const { caught } = await bare.send({ payload });
    assert.match(caught[0].error.message, /Row 1: It has no position.*set the latitude/);
  });

  it("collects its reader's batches under their own id, with their flags", async () => {
    const { reader, writer } = await startFlow([
      { id: "reader", type: "ozcar-reader", output: "batches", batchSize: 2, wires: [["writer"]] },
      { id: "writer", type: "ozcar-writer", output: "txt" },
    ]);
    await reader.send({ payload: BYTES, flush: true });
    const file = await until(() => writer.sent[0]);
    assert.equal(file.filename, "DEMO_OBS_weir_level.txt");
    assert.equal(linesOf(file)[5], `${at(12)};${at(13)};45.1885;5.7245;212.5;1234.5;estimated|ice;`);
  });

  it("writes every value with no settings, and says that Theia needs a position", async () => {
    const { sent, codes } = await write({}, [reading(12, 680), reading(12, true, { name: "alarm" })]);
    assert.deepEqual([sent[0].filename, codes], ["XXXX_DAT_dataset.zip", ["INVALID_SETTING"]]);
    const { files } = await ozcar.unzip(sent[0].payload);
    assert.deepEqual(
      files.map(({ observationId, rows }) => [observationId, rows[0].value, rows[0].lat]),
      [
        ["XXXX_OBS_e4000_3_alarm", 1, null],
        ["XXXX_OBS_e4000_3_co2", 680, null],
      ],
    );
  });

  it("writes mapped values with their flags and extra columns, in a folder for the period", async () => {
    const directory = scratchFolder();
    const observationId = "DEMO_OBS_co2";
    const settings = {
      ...SITE,
      directory,
      alt: 212,
      datasetTitle: "=Air",
      missingValue: "-9999.9",
      codes: true,
      flags: [{ flag: "13", quality: "suspect" }],
      mappings: [
        { name: "co2", observationId, variable: "Carbon dioxide" },
        { name: "temperature", observationId, role: "extra" },
      ],
    };
    const { sent, codes } = await write(settings, [
      reading(10, 680),
      reading(10, 21.5, { name: "temperature" }),
      reading(11, 22, { name: "temperature", quality: "faulty" }),
      reading(12, 700, { start: at(11), quality: "suspect", code: "A", simulated: true }),
      reading(13, 400, { quality: "calibration", lat: 44, lon: 4 }),
      reading(13, 47, { name: "humidity" }),
    ]);
    assert.deepEqual(linesOf(sent[0]), [
      "#Observation_ID;DEMO_OBS_co2;",
      "#Dataset_title;'=Air;",
      "#Variable_name;Carbon dioxide;",
      "date_begin;date_end;latitude;longitude;altitude;value;qualityFlags;temperature;",
      ";2026-03-01T10:00:00Z;45.1885;5.7245;212;680;;21.5;",
      ";2026-03-01T11:00:00Z;45.1885;5.7245;212;-9999.9;missing|temperature:faulty;22;",
      "2026-03-01T11:00:00Z;2026-03-01T12:00:00Z;45.1885;5.7245;212;700;13|A|simulated;;",
      ";2026-03-01T13:00:00Z;44.0000;4.0000;;400;calibration;;",
    ]);
    assert.deepEqual(codes, ["UNMAPPED"]);
    assert.deepEqual(fs.readFileSync(path.join(directory, "2026-03-01/DEMO_OBS_co2.txt")), sent[0].payload);
  });

  it("takes wide rows, and places each source at its station", async () => {
    const node = await startNode("ozcar-writer", { ...SITE, stations: [{ source: "b", lat: 1, lon: 2, alt: 3 }] });
    const payload = ["a", "b"].map((source) => ({ time: at(12), source, sky: "clear" }));
    assert.deepEqual(
      (await node.send({ payload, flush: true })).sent.map((file) => linesOf(file)[4]),
      [`;${at(12)};45.1885;5.7245;;clear;;`, `;${at(12)};1.0000;2.0000;3;clear;;`],
    );
  });

  it("never lets two sources share a file, nor a name leave the directory", async () => {
    const observations = ["../a/b", "../A b"].map((source, index) => reading(12, index, { source }));
    for (const [mappings, expected] of [
      [[], []],
      [[{ name: "co2", observationId: "DEMO_OBS_co2" }], ["AMBIGUOUS", "AMBIGUOUS"]],
    ]) {
      const { sent, codes } = await write({ ...SITE, mappings }, observations);
      assert.equal(new Set(sent.map(({ filename }) => filename.toLowerCase())).size, 2);
      for (const { filename } of sent) assert.match(filename, /^[A-Z]{4}_OBS_[\w.]+\.txt$/);
      assert.deepEqual(codes, expected);
    }
  });

  it("shows a change of unit", async () => {
    const { sent, codes } = await write(SITE, [reading(12, 1), reading(13, 1000, { unit: "ppb" })]);
    const units = ozcar.observations(ozcar.parse(sent[0].payload)).map(({ unit }) => unit);
    assert.deepEqual([units, codes], [["ppm", "ppb"], ["AMBIGUOUS"]]);
  });

  it("refuses text that would break a record when it comes, and writes the rest", async () => {
    const { sent, codes } = await write(SITE, [reading(12, "a;b"), reading(13, "=1+1")]);
    assert.deepEqual([linesOf(sent[0]).slice(4), codes], [[`;${at(13)};45.1885;5.7245;;'=1+1;;`], ["DOES_NOT_FIT"]]);
  });

  it("refuses settings that could never give a file", async () => {
    const row = { name: "co2", observationId: "DEMO_OBS_co2" };
    for (const settings of [
      { datasetId: "DEMO_DAT_../a" },
      { datasetTitle: "a;b" },
      { lat: 45 },
      { timeZone: "Mars" },
      { mappings: [{ ...row, observationId: "co2" }] },
      { mappings: [{ ...row, role: "extra" }] },
      { mappings: [row, { ...row, name: "voc" }] },
    ]) {
      const node = await startNode("ozcar-writer", settings);
      assert.equal((await node.refuse({ flush: true })).code, "INVALID_SETTING");
    }
  });
});
