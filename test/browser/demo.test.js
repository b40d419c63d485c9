const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { gf3, iso7168, ozcar } = require("../..");
const demo = require("../../.tools/demo-flows.json");
const { openEditor, openPage, screenshotPath } = require("../support/browser");
const { ROOT, scratchFolder, until } = require("../support/flow");
const { needsProgram } = require("../support/needs");
const { freePort, stopProcess } = require("../support/node-red");

/** Runs what `npm start` runs after its build. */
async function startDemo(userDir) {
  const port = await freePort();
  const env = { ...process.env, PORT: String(port), FIELDSTATION_DEMO_DIR: userDir };
  const child = spawn(process.execPath, [path.join(ROOT, ".tools/start.mjs")], { env });
  const station = { url: `http://127.0.0.1:${port}`, log: "", stop: () => stopProcess(child) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (station.log += text));
  await until(() => station.log.includes("Your edits") || child.exitCode !== null, "the demo", 120_000);
  return station;
}

describe("the demo station", function () {
  this.timeout(240_000);
  const userDir = scratchFolder();
  let chromium, station, browser;

  before(async function () {
    chromium = needsProgram(this, "chromium");
    station = await startDemo(userDir);
  });
  afterEach(() => browser?.close());
  after(() => station?.stop());

  async function open(route) {
    browser = await openPage(chromium, `${station.url}/dashboard/${route}`, { width: 1400, height: 1000 });
    return browser.page;
  }

  it("prints its two addresses, and has no function node", () => {
    assert.ok(station.log.includes(`Editor:    ${station.url}/\n  Dashboard: ${station.url}/dashboard`), station.log);
    assert.ok(!demo.some(({ type }) => type === "function"));
  });

  it("shows every device and uplink", async () => {
    const page = await open("plant");
    const gauges = page.locator(".nrdb-ui-gauge-value span:visible");
    const count = (wanted) => demo.filter(({ type }) => type === wanted).length;
    await until(
      async () => (await gauges.allTextContents()).filter((text) => Number(text) > 0).length === count("ui-gauge"),
    );
    await page.getByText("23.6").waitFor();
    await page.getByText("1013.25").waitFor();
    const drawn = () => page.locator(".nrdb-ui-chart-placeholder").count();
    await until(async () => (await drawn()) === 0, "data in every chart", 40_000);
    assert.equal(await page.locator(".nrdb-ui-chart canvas").count(), count("ui-chart"));
    await page.waitForTimeout(2000);
    await page.screenshot({ path: screenshotPath("demo-plant") });
    assert.deepEqual(browser.errors, []);
  });

  it("draws each decoded place on the map", async () => {
    const page = await open("map");
    await page.getByText(/^FRA \w+\.\w+$/).waitFor();
    const map = await until(() => page.frames().find((frame) => frame.url().includes("worldmap")));
    await map.waitForFunction(() => Object.keys(window.markers ?? {}).length === 4);
    await page.screenshot({ path: screenshotPath("demo-map") });
  });

  it("gives the three files to download, each marked as simulated", async () => {
    const page = await open("files");
    async function download(name) {
      const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).click()]);
      const kept = fs.readdirSync(path.join(userDir, "archive"), { recursive: true }).map((one) => path.basename(one));
      assert.ok(kept.includes(file.suggestedFilename()), file.suggestedFilename());
      return fs.readFileSync(await file.path());
    }
    const files = [
      iso7168.read(await download("ISO 7168-2")).observations,
      gf3.read(await download("GF3")).observations,
      ozcar.observations(await ozcar.unzip(await download("Theia/OZCAR"))),
    ];
    assert.deepEqual(
      files.map((all) => new Set(all.map(({ name }) => name)).size),
      [4, 5, 5],
    );
    assert.ok(files.flat().every(({ simulated }) => simulated));
    await page
      .getByRole("cell", { name: /\.zip$/ })
      .first()
      .waitFor();
    await page.screenshot({ path: screenshotPath("demo-files") });
  });

  it("opens in the editor with every node valid, and has logged no fault", async () => {
    browser = await openEditor(chromium, station.url, { width: 1500, height: 960 });
    const invalid = await browser.page.evaluate(() => RED.nodes.filterNodes({}).flatMap((n) => (n.valid ? [] : n.id)));
    await browser.page.screenshot({ path: screenshotPath("demo-flow") });
    assert.deepEqual(invalid, []);
    assert.doesNotMatch(station.log, /\[(error|warn)\] \[/);
  });

  it("keeps the user's edits over a restart, where git does not look", async () => {
    const edited = demo.map((node) => (node.id === "office" ? { ...node, name: "my room" } : node));
    const headers = { "content-type": "application/json" };
    await fetch(`${station.url}/flows`, { method: "POST", headers, body: JSON.stringify(edited) });
    await station.stop();
    station = await startDemo(userDir);
    assert.deepEqual(await (await fetch(`${station.url}/flows`)).json(), edited);
    assert.match(fs.readFileSync(path.join(ROOT, ".gitignore"), "utf8"), /^\/\.demo\/$/m);
  });
});
