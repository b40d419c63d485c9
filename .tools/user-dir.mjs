import { mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { ROOT } from "./files.mjs";

/**
 * Makes a Node-RED user directory see a folder as an installed package.
 * @param {string} userDir
 * @param {string} name
 * @param {string} folder
 * @returns {void}
 */
export function linkPackage(userDir, name, folder) {
  const link = path.join(userDir, "node_modules", name);
  mkdirSync(path.dirname(link), { recursive: true });
  // Node-RED's palette manager may have put a real copy in the link's place.
  rmSync(link, { force: true, recursive: true });
  symlinkSync(folder, link, "junction");
}

/**
 * Makes a Node-RED user directory see this checkout as an installed package.
 * @param {string} userDir
 * @returns {void}
 */
export function linkPack(userDir) {
  linkPackage(userDir, JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8")).name, ROOT);
}
