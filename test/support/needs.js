const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

function skip(context, reason) {
  // A script, such as a benchmark, has no test to skip.
  if (!context) throw new Error(reason);
  console.log(`\nSKIPPED "${context.runnable().fullTitle()}": ${reason}`);
  context.skip();
}

function lacks(context, reason) {
  if (process.env.FIELDSTATION_NO_SKIP) throw new Error(`A test may not be skipped in CI, but ${reason}`);
  skip(context, reason);
}

/** Gives the path of a program, or skips the test aloud. Call it as `needsProgram(this, "socat")`. */
function needsProgram(context, program, debianPackage = program) {
  const found = [...process.env.PATH.split(path.delimiter), "/usr/sbin"]
    .map((folder) => path.join(folder, program))
    .find((file) => fs.existsSync(file));
  return found ?? lacks(context, `${program} is not installed (Debian package ${debianPackage})`);
}

/** Gives Debian's Python, which is the one that sees Debian's modules, or skips the test aloud. */
function needsPython(context, module, debianPackage) {
  try {
    execFileSync("/usr/bin/python3", ["-c", `import ${module}`], { stdio: "ignore" });
  } catch {
    lacks(context, `Python cannot import ${module} (Debian package ${debianPackage})`);
  }
  return "/usr/bin/python3";
}

/** Gives the path of test data that belongs to other projects and is not in this one, or skips the test aloud. */
function needsShared(context, file) {
  const folder = process.env.FIELDSTATION_SHARED;
  if (!folder) skip(context, `${file} is third-party data; set FIELDSTATION_SHARED to the folder that holds it`);
  return path.join(folder, file);
}

module.exports = { needsProgram, needsPython, needsShared };
