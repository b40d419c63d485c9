// Runs the demo station on loopback. Its user directory is outside what git tracks, and keeps the user's edits.
import { spawn } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { ROOT } from "./files.mjs";
import { linkPack, linkPackage } from "./user-dir.mjs";

const require = createRequire(import.meta.url);
const userDir = path.resolve(ROOT, process.env.FIELDSTATION_DEMO_DIR ?? ".demo");
const port = Number(process.env.PORT || 1880);
if (!Number.isInteger(port) || port < 1 || port > 65535) {
  console.error(`PORT must be a whole number from 1 to 65535, but is ${process.env.PORT}`);
  process.exit(1);
}

const SETTINGS = {
  flowFile: "flows.json",
  flowFilePretty: true,
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: { tours: false },
};

mkdirSync(userDir, { recursive: true });
linkPack(userDir);
for (const name of ["@flowfuse/node-red-dashboard", "node-red-contrib-web-worldmap"]) {
  linkPackage(userDir, name, path.join(ROOT, "node_modules", name));
}
const [flows, settings] = [path.join(userDir, "flows.json"), path.join(userDir, "settings.js")];
if (!existsSync(flows)) copyFileSync(path.join(ROOT, ".tools/demo-flows.json"), flows);
if (!existsSync(settings)) writeFileSync(settings, `module.exports = ${JSON.stringify(SETTINGS, null, 2)};\n`);

const options = ["--userDir", userDir, "--port", String(port), "--define", "uiHost=127.0.0.1", "--no-telemetry"];
const child = spawn(process.execPath, [require.resolve("node-red/red.js"), ...options], {
  cwd: userDir,
  stdio: ["ignore", "pipe", "inherit"],
});
let announced = false;
child.stdout.on("data", (/** @type {Buffer} */ text) => {
  process.stdout.write(text);
  if (announced || !text.includes("Started flows")) return;
  announced = true;
  console.log(`\n  Editor:    http://127.0.0.1:${port}/\n  Dashboard: http://127.0.0.1:${port}/dashboard\n`);
  console.log(`  Your edits are kept in ${userDir}. Delete it to start afresh.\n`);
});
child.on("exit", (code) => process.exit(code ?? 1));
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM"])) process.on(signal, () => child.kill(signal));
