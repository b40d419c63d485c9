import { isList } from "../core/values";
import type { EditorSpec } from "../runtime/editor-page";
import { applies, isEnvReference, type Field } from "../runtime/fields";
import { controlValue, fillControl } from "./controls";
import { addPickList } from "./pick-list";
import { addTable } from "./table";

/** An open dialog. Node-RED itself saves every setting that has an input; tables are ours to save. */
export class Form {
  readonly type: string;
  readonly node: EditorNode;
  /** Where a commissioning aid goes. */
  readonly panel: JQuery;
  /** Whether the dialog has been closed, so that work for it can stop. */
  closed = false;
  readonly #spec: EditorSpec;
  readonly #prefix: string;
  readonly #root: JQuery;
  readonly #tables = new Map<string, () => unknown>();

  constructor(spec: EditorSpec, node: EditorNode) {
    this.type = spec.type;
    this.node = node;
    this.#spec = spec;
    this.#prefix = spec.ports ? "#node-input" : "#node-config-input";
    this.#root = this.#input("name").closest(".fieldstation-form");
    this.panel = this.#root.find(".fieldstation-panel");
    for (const [name, field] of Object.entries(spec.fields)) this.#prepare(name, field);
    this.#root.on("change keyup", () => this.#showRelevantRows());
    this.#showRelevantRows();
  }

  value(name: string): unknown {
    return this.#tables.get(name)?.() ?? controlValue(this.#input(name));
  }

  /** The settings as they stand, saved or not. */
  settings(): Record<string, unknown> {
    return Object.fromEntries(Object.keys(this.#spec.fields).map((name) => [name, this.value(name)]));
  }

  saveTables(): void {
    for (const [name, rows] of this.#tables) this.node[name] = rows();
  }

  close(): void {
    this.closed = true;
  }

  #input(name: string): JQuery {
    return $(`${this.#prefix}-${name}`);
  }

  #prepare(name: string, field: Field): void {
    const saved = this.node[name];
    if (field.kind === "config") return;
    if (field.kind === "table") {
      const list = this.#input(`${name}-rows`);
      if (saved && !isList(saved)) {
        // The table comes from a variable, and is not ours to edit.
        list.replaceWith($("<code>").text(isEnvReference(saved) ? saved : JSON.stringify(saved)));
        this.#tables.set(name, () => saved);
      } else {
        this.#tables.set(name, addTable(list, this.type, name, field, isList(saved) ? saved : field.default));
      }
    } else {
      const input = this.#input(name);
      fillControl(input, field, saved);
      if (field.kind === "property") input.typedInput({ types: ["msg"] });
      if (field.kind === "text" && field.suggest) addPickList(input, this.type, name);
    }
    const customised = saved !== undefined && saved !== "" && !sameValue(saved, field.default);
    if (field.advanced && customised) this.#root.find("details").attr("open", "");
  }

  #showRelevantRows(): void {
    let folded = 0;
    for (const [name, field] of Object.entries(this.#spec.fields)) {
      const relevant = applies(field, (other) => this.value(other));
      this.#root.find(`[data-field="${name}"]`).toggle(relevant);
      if (relevant && field.advanced) folded++;
    }
    this.#root.find("details").toggle(folded > 0);
  }
}

/** A dialog saves a number as text. */
function sameValue(saved: unknown, initial: unknown): boolean {
  return (
    JSON.stringify(saved) === JSON.stringify(initial) || (typeof initial === "number" && Number(saved) === initial)
  );
}
