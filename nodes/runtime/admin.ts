import type { NodeAPI } from "node-red";
import { formatHex } from "../core/bytes";
import { FieldstationError, asFieldstationError, show } from "../core/errors";
import { isList, isRecord, own } from "../core/values";
import type { Host, Message, NodeDefinition, Send } from "./definition";
import { isEnvReference, readSettings, type Fields, type Settings, type Suggestion } from "./fields";
import { services } from "./host";

export interface Failure {
  readonly code: string;
  readonly message: string;
}

/** What "Try it" shows. */
export interface Trial {
  readonly messages: Message[];
  readonly errors: Failure[];
}

interface Response {
  status(code: number): Response;
  json(body: unknown): unknown;
}

function failure(thrown: unknown): Failure {
  const { code, message } = asFieldstationError(thrown);
  return { code, message };
}

export async function respond(response: Response, work: () => Promise<unknown>): Promise<void> {
  try {
    response.json(await work());
  } catch (error) {
    response.status(400).json(failure(error));
  }
}

/** The pick list of a field, or of a table's column named as `table.column`. */
export async function suggestions(definition: NodeDefinition, path: string): Promise<readonly Suggestion[]> {
  const [name = "", column = ""] = path.split(".");
  const outer = own(definition.fields, name);
  const spec = outer?.kind === "table" ? own(outer.columns, column) : outer;
  if (spec?.kind === "text" && spec.suggest) return spec.suggest();
  throw new FieldstationError("INVALID_INPUT", `${definition.type} has no list ${show(path)}`);
}

/** Node-RED puts variables into a flow as it deploys it. A dialog's settings have not been deployed. */
function withVariables(RED: NodeAPI, node: unknown, value: unknown): unknown {
  if (isEnvReference(value)) {
    const util = RED.util as { getSetting(node: unknown, name: string): unknown } & NodeAPI["util"];
    return util.getSetting(node, value.slice(2, -1)) ?? value;
  }
  if (isList(value)) return value.map((item) => withVariables(RED, node, item));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withVariables(RED, node, item)]));
}

/** A host that keeps what a node sends and reports, and leaves no trace in the running flows. */
function scratchHost(RED: NodeAPI, name: string, trial: Trial): Host {
  const state = new Map<string, unknown>();
  const send: Send = (messages) => trial.messages.push(...[messages].flat(2).filter((message) => message !== null));
  return {
    ...services(RED),
    id: "dialog",
    name,
    context: {
      get: (key) => Promise.resolve(state.get(key)),
      set: (key, value) => Promise.resolve(void state.set(key, value)),
    },
    send,
    status: () => undefined,
    log: () => undefined,
    warn: (message) => trial.errors.push({ code: "", message }),
    report: (error) => trial.errors.push(failure(error)),
  };
}

/** Pasted JSON is an object or an array; anything else is the text itself. */
function pasted(text: unknown): unknown {
  if (typeof text !== "string" || !/^\s*[[{]/.test(text)) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function bytesAsHex(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  return original instanceof Uint8Array ? formatHex(original) : value;
}

async function tryInput(
  definition: NodeDefinition,
  host: Host,
  settings: Settings<Fields>,
  input: unknown,
): Promise<void> {
  const { property = "payload" } = settings as { property?: string };
  const msg: Message = {};
  host.setProperty(msg, property, pasted(input ?? ""));
  const behaviour = definition.create(host, settings);
  try {
    await behaviour.input?.(msg, host.send);
  } catch (error) {
    host.report(error);
  }
  await behaviour.close?.(true);
}

/** Serves a dialog's button, with the settings as they stand in that dialog. */
export async function runAction(
  RED: NodeAPI,
  definition: NodeDefinition,
  name: string,
  request: unknown,
): Promise<unknown> {
  const body = isRecord(request) ? request : {};
  const read = <F extends Fields>(fields: F, config: unknown): Settings<F> => {
    // Where the node has been deployed before, it also sees the variables of its flow.
    const id = isRecord(config) && typeof config.id === "string" ? config.id : body.id;
    const resolved = withVariables(RED, typeof id === "string" ? RED.nodes.getNode(id) : undefined, config);
    return readSettings(fields, isRecord(resolved) ? resolved : {});
  };
  const trial: Trial = { messages: [], errors: [] };
  const host = scratchHost(RED, typeof body.name === "string" ? body.name : "", trial);
  const settings = read(definition.fields, body.settings);

  if (name === "try" && definition.panel?.kind === "try") {
    await tryInput(definition, host, settings, body.input);
    return JSON.parse(JSON.stringify(trial, bytesAsHex));
  }
  const action = own(definition.actions ?? {}, name);
  if (!action) throw new FieldstationError("UNKNOWN_COMMAND", `${definition.type} has no action ${show(name)}`);
  return action({ host, settings, body, read });
}
