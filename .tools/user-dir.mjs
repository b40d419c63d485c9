import { mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { ROOT } from "./files.mjs";

/**
 * Makes a Node-RED user directory see this checkout as an installed package.
 * @param {string} userDir
 * @returns {void}
 */
export function linkPack(userDir) {
  const { name } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));
  const link = path.join(userDir, "node_modules", name);
  mkdirSync(path.dirname(link), { recursive: true });
  rmSync(link, { force: true });
  symlinkSync(ROOT, link, "junction");
}
