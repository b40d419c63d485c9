import type { Node, NodeAPI, NodeDef } from "node-red";
import type { Family, NodeDefinition } from "./definition";

/* eslint-disable @typescript-eslint/no-require-imports -- all else loads on first use, to keep start-up light */
const start = (): typeof import("./start") => require("./start") as typeof import("./start");
const admin = (): typeof import("./admin") => require("./admin") as typeof import("./admin");
/* eslint-enable @typescript-eslint/no-require-imports */

const loaders = new Map<string, { family: Family; load: () => NodeDefinition }>();

/** The definitions of a family's node types, as far as Node-RED has them. */
export function catalogue(family: Family): NodeDefinition[] {
  return [...loaders.values()].filter((loader) => loader.family === family).map(({ load }) => load());
}

/** Adds a node type and its editor routes to Node-RED. `load` is not called until one of them is used. */
export function register(RED: NodeAPI, type: string, family: Family, load: () => NodeDefinition): void {
  loaders.set(type, { family, load });
  RED.nodes.registerType(type, function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    start().startNode(RED, this, load(), config);
  });

  RED.httpAdmin.get(`/fieldstation/${type}/lists/:field`, RED.auth.needsPermission(`${type}.read`), (req, res) => {
    void admin().respond(res, () => admin().suggestions(load(), String(req.params.field)));
  });
  RED.httpAdmin.post(`/fieldstation/${type}/:action`, RED.auth.needsPermission(`${type}.write`), (req, res) => {
    void admin().respond(res, () => admin().runAction(RED, load(), String(req.params.action), req.body));
  });
}
