// Writes dist/nodes (the compiled source), dist/palette (what Node-RED registers) and resources/ (the editor's script).
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { buildSync } from "esbuild";
import { ROOT, filesUnder } from "./files.mjs";

const require = createRequire(import.meta.url);
process.chdir(ROOT);

/** @returns {void} */
function compile() {
  for (const file of filesUnder("dist/nodes", ".js")) {
    const source = file.replace(/^dist\/(.*)\.js$/, "$1.ts");
    if (existsSync(source)) continue;
    rmSync(file);
    rmSync(file.replace(/\.js$/, ".d.ts"), { force: true });
  }
  const { status } = spawnSync(process.execPath, [require.resolve("typescript/bin/tsc")], { stdio: "inherit" });
  if (status !== 0) process.exit(1);
}

/**
 * Each node gets a small entry file that loads its code when the first such node starts, so that the pack costs
 * Node-RED almost nothing until it is used; and an editor page made from its settings and its help.
 * @returns {void}
 */
function writePalette() {
  const { editorPage } = require(path.join(ROOT, "dist/nodes/runtime/editor-page.js"));
  const { name } = JSON.parse(readFileSync("package.json", "utf8"));
  rmSync("dist/palette", { recursive: true, force: true });
  mkdirSync("dist/palette");
  cpSync("icons", "dist/palette/icons", { recursive: true });

  for (const help of filesUnder("nodes", ".html")) {
    const module = help.replace(/\.html$/, ".js");
    const definition = require(path.join(ROOT, "dist", module)).default;
    const entry = [
      `"use strict";`,
      `const { register } = require("../nodes/runtime/register.js");`,
      `const load = () => require("../${module}").default;`,
      `module.exports = (RED) => register(RED, "${definition.type}", "${definition.family}", load);`,
    ];
    writeFileSync(`dist/palette/${definition.type}.js`, `${entry.join("\n")}\n`);
    writeFileSync(`dist/palette/${definition.type}.html`, editorPage(definition, name, readFileSync(help, "utf8")));
  }
}

compile();
writePalette();
buildSync({
  entryPoints: ["nodes/editor/editor.ts"],
  outfile: "resources/editor.js",
  bundle: true,
  target: "es2022",
  loader: { ".css": "text" },
  logLevel: "warning",
});
