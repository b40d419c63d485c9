import type { Fields, Settings } from "./fields";

export type Message = Record<string, unknown>;

/** One message, or one entry per output: a message, several, or null. */
export type Send = (messages: Message | (Message | Message[] | null)[]) => void;

/** `ok` is a green dot, `busy` a blue dot, `waiting` a yellow ring, `error` a red ring. */
export type StatusKind = "ok" | "busy" | "waiting" | "error";

/** The node's own context, in the flow's default store. It is asynchronous because some stores are. */
export interface Context {
  get(key: string): Promise<unknown>;
  set(key: string, value: unknown): Promise<void>;
}

/** All that a node may ask of Node-RED. */
export interface Host {
  readonly id: string;
  readonly name: string;
  /** Node-RED's user directory. */
  readonly userDir: string;
  readonly context: Context;
  /** Sends outside any input message. */
  readonly send: Send;
  /** Shows a status of under 20 characters. Showing the same one again costs nothing. */
  status(kind: StatusKind, text: string): void;
  /** Sends an error to Catch without failing an input message. */
  report(error: unknown, msg?: Message): void;
  warn(text: string): void;
  log(text: string): void;
  /** What a config node's `create` returned. It throws that node's error if it could not start. */
  configNode(id: string): Behaviour | undefined;
  getProperty(msg: Message, path: string): unknown;
  setProperty(msg: Message, path: string, value: unknown): void;
  clone(msg: Message): Message;
}

/** A running node. Whatever `input` throws or rejects with goes to Catch, with the message. */
export interface Behaviour {
  input?(msg: Message, send: Send): void | Promise<void>;
  close?(removed: boolean): void | Promise<void>;
}

/** What a dialog's button sends: the settings as they stand in the dialog, and the button's own arguments. */
export interface ActionRequest<F extends Fields> {
  readonly host: Host;
  readonly settings: Settings<F>;
  readonly body: Readonly<Record<string, unknown>>;
  /** Checks the dialog's unsaved settings of another node, as this one's were checked. */
  readonly read: <Other extends Fields>(fields: Other, config: unknown) => Settings<Other>;
}

export type Family = "devices" | "lorawan" | "location" | "files";

/** A commissioning aid at the foot of the dialog. */
export type Panel =
  | { readonly kind: "try"; /** Text to start from, in the input box. */ readonly sample: string }
  | { readonly kind: "read" }
  | { readonly kind: "scan" };

export interface NodeDefinition<F extends Fields = Fields> {
  readonly type: string;
  readonly family: Family;
  /** A file under icons/. */
  readonly icon: string;
  /** The label of a node with no name. `{unitId}` stands for that setting, if it is shown. The default is the type. */
  readonly label?: string;
  /** A config node has no ports. */
  readonly ports?: { readonly input: string; readonly outputs: readonly string[] };
  /** Aligns the node right, as one that ends a flow. */
  readonly sink?: boolean;
  readonly fields: F;
  readonly panel?: Panel;
  /** What the panel's buttons call. Each needs the permission `<type>.write`. */
  readonly actions?: Readonly<Record<string, (request: ActionRequest<F>) => Promise<unknown>>>;
  /** Starts the node. If this throws, the node shows the error and fails each input message with it. */
  create(host: Host, settings: Settings<F>): Behaviour;
}

/** Gives a node's definition its types. A node file's default export is the result. */
export function defineNode<F extends Fields>(definition: NodeDefinition<F>): NodeDefinition<F> {
  return definition;
}
