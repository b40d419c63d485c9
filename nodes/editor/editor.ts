/* The script behind every dialog of the pack. Each node's page loads it, and passes it that node's description. */
import { messageOf } from "../core/errors";
import type { Family } from "../runtime/definition";
import type { EditorSpec } from "../runtime/editor-page";
import { applies, readField, type Field } from "../runtime/fields";
import styles from "./editor.css";
import { Form } from "./form";
import { addReadPanel } from "./read-panel";
import { addScanPanel } from "./scan-panel";
import { addTryPanel } from "./try-panel";

const FAMILIES: Record<Family, { category: string; color: string }> = {
  devices: { category: "instruments", color: "#9db8cf" },
  lorawan: { category: "LoRaWAN", color: "#b9abd0" },
  location: { category: "location", color: "#9fc3a4" },
  files: { category: "exchange files", color: "#d8b98c" },
};

function addPanel(spec: EditorSpec, form: Form): void {
  if (spec.panel?.kind === "try") addTryPanel(form, spec.panel.sample);
  if (spec.panel?.kind === "read") addReadPanel(form);
  if (spec.panel?.kind === "scan") addScanPanel(form);
}

function editorNode(spec: EditorSpec): Record<string, unknown> {
  let open: Form | undefined;

  function valueOf(node: EditorNode, name: string): unknown {
    if (open?.node.id === node.id) return open.value(name);
    return node[name] === undefined || node[name] === "" ? spec.fields[name]?.default : node[name];
  }

  function property(field: Field): Record<string, unknown> {
    if (field.kind === "config") return { value: "", type: field.type, required: true, label: field.label };
    return {
      value: field.default ?? "",
      // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Node-RED shows a reason only given two parameters
      validate(this: EditorNode, value: unknown, _options: unknown): true | string {
        try {
          if (applies(field, (name) => valueOf(this, name))) readField(field, value, { variables: "allow" });
          return true;
        } catch (error) {
          return messageOf(error);
        }
      },
    };
  }

  function textOf(value: unknown): string {
    return typeof value === "string" || typeof value === "number" ? String(value) : "";
  }

  function closeForm(): void {
    open?.close();
    open = undefined;
  }

  const properties = Object.entries(spec.fields).map(([name, field]) => [name, property(field)] as const);
  const common = {
    defaults: { name: { value: "" }, ...Object.fromEntries(properties) },
    label(this: EditorNode): string {
      if (this.name) return this.name;
      const shown = (name: string): boolean => {
        const field = spec.fields[name];
        return field !== undefined && applies(field, (other) => valueOf(this, other));
      };
      return (spec.label ?? spec.type)
        .replace(/\{(\w+)\}/g, (_, name: string) => (shown(name) ? textOf(valueOf(this, name)) : ""))
        .replace(/\s+/g, " ")
        .trim();
    },
    oneditprepare(this: EditorNode): void {
      open = new Form(spec, this);
      addPanel(spec, open);
    },
    oneditsave(): void {
      open?.saveTables();
      closeForm();
    },
    oneditcancel: closeForm,
    oneditdelete: closeForm,
  };
  if (!spec.ports) return { ...common, category: "config" };
  return {
    ...common,
    ...FAMILIES[spec.family],
    icon: spec.icon,
    // The palette would show "gad - decode".
    paletteLabel: spec.type.replace("-", " "),
    align: spec.sink ? "right" : "left",
    inputs: 1,
    outputs: spec.ports.outputs.length,
    inputLabels: spec.ports.input,
    outputLabels: spec.ports.outputs,
    labelStyle(this: EditorNode): string {
      return this.name ? "node_label_italic" : "";
    },
  };
}

if (!("Fieldstation" in window)) {
  Object.assign(window, { Fieldstation: { editorNode } });
  $("<style>").text(styles).appendTo(document.head);
}
