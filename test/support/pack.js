const fs = require("node:fs");
const path = require("node:path");
const manifest = require("../../package.json");
const { ROOT } = require("./flow");

const TYPES = Object.keys(manifest["node-red"].nodes);

/** The definition of each node type of package.json. */
function definitions() {
  const helps = fs.readdirSync(path.join(ROOT, "nodes"), { recursive: true }).filter((file) => file.endsWith(".html"));
  const all = helps.map((file) => require(path.join(ROOT, "dist/nodes", file.replace(/html$/, "js"))).default);
  return TYPES.flatMap((type) => all.find((definition) => definition.type === type) ?? []);
}

/** Each example flow, by its file's name without the ending. */
function examples() {
  const read = (file) => JSON.parse(fs.readFileSync(path.join(ROOT, "examples", file), "utf8"));
  return new Map(fs.readdirSync(path.join(ROOT, "examples")).map((file) => [path.parse(file).name, read(file)]));
}

module.exports = { TYPES, definitions, examples, manifest };
