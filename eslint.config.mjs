import { filesUnder } from "./.tools/files.mjs";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const FAMILIES = ["devices", "lorawan", "location", "files"];

/** A node file is one with a help page beside it. It, and the pieces that twin nodes share, may use runtime/. */
const NODE_FILES = [
  ...filesUnder("nodes", ".html").map((file) => file.replace(/\.html$/, ".ts")),
  "nodes/**/settings.ts",
  "nodes/**/*-node.ts",
];

const ONLY_RUNTIME_KNOWS_NODE_RED = { regex: "^@?node-red", message: "Only runtime/register.ts talks to Node-RED." };
const NO_IO = {
  regex: "^(node:)?(fs|net|http|https|child_process)(/|$)",
  message: "core/ is pure: I/O belongs in runtime/ or bus/.",
};

/** Forbids the files to import from the named folders of nodes/, and whatever else `more` describes. */
function layer(files, folders, { ignores = [], more = [] } = {}) {
  const upwards = {
    regex: `^(\\.\\./)+(${folders.join("|")})(/|$)`,
    message: "Imports point one way: see docs/development.md.",
  };
  return { files, ignores, rules: { "no-restricted-imports": ["error", { patterns: [upwards, ...more] }] } };
}

function family(name) {
  const others = [...FAMILIES.filter((other) => other !== name), "editor", ...(name === "devices" ? [] : ["bus"])];
  const sibling = {
    regex: "^\\.\\./(?!\\.\\./|common/)[^/]+/",
    message: "What two formats share belongs in the family's common/ folder, or in core/.",
  };
  const more = [sibling, ONLY_RUNTIME_KNOWS_NODE_RED];
  return [
    layer([`nodes/${name}/**`], others, { more }),
    layer([`nodes/${name}/**`], [...others, "runtime"], { more, ignores: NODE_FILES }),
  ];
}

export default defineConfig(
  { ignores: ["dist", "resources", ".demo"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  {
    files: ["nodes/**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      // Large libraries and tables load on first use, through core/lazy.ts.
      "@typescript-eslint/no-require-imports": ["error", { allow: ["^[a-z@]", "\\.json$"] }],
    },
  },
  {
    files: ["test/**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.mocha },
  },
  {
    files: ["test/browser/**/*.js", "test/support/browser.js"],
    languageOptions: { globals: { ...globals.browser, RED: "readonly", $: "readonly" } },
  },
  layer(["nodes/core/**"], [...FAMILIES, "runtime", "bus", "editor"], { more: [ONLY_RUNTIME_KNOWS_NODE_RED, NO_IO] }),
  layer(["nodes/runtime/**"], [...FAMILIES, "bus", "editor"]),
  layer(["nodes/editor/**"], [...FAMILIES, "bus"]),
  layer(["nodes/bus/**"], [...FAMILIES, "editor"], { more: [ONLY_RUNTIME_KNOWS_NODE_RED] }),
  layer(["nodes/bus/**"], [...FAMILIES, "editor", "runtime"], {
    ignores: NODE_FILES,
    more: [ONLY_RUNTIME_KNOWS_NODE_RED],
  }),
  FAMILIES.flatMap(family),
);
