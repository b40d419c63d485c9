/* Writes a node's editor page when the pack is built: its registration, its form, and its help. */
import type { NodeDefinition } from "./definition";
import type { Field } from "./fields";

/** What the editor's script is told of a node. A field's `suggest` arrives as `true`. */
export type EditorSpec = Omit<NodeDefinition, "create" | "actions">;

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function control(id: string, spec: Field): string {
  switch (spec.kind) {
    case "choice": {
      const options = Object.entries(spec.options).map(
        ([value, label]) => `<option value="${escape(value)}">${escape(label)}</option>`,
      );
      return `<select id="${id}">${options.join("")}</select>`;
    }
    case "flag":
      return `<input type="checkbox" id="${id}"><label for="${id}" class="fieldstation-flag">${escape(spec.label)}</label>`;
    case "table":
      return `<ol id="${id}-rows"></ol>`;
    case "number": {
      const unit = spec.unit ? `<span class="fieldstation-unit">${escape(spec.unit)}</span>` : "";
      const placeholder = escape(spec.placeholder ?? String(spec.default ?? ""));
      return `<input type="text" id="${id}" class="fieldstation-number" placeholder="${placeholder}">${unit}`;
    }
    case "text": {
      const placeholder = escape(spec.placeholder ?? spec.default);
      return spec.multiline
        ? `<textarea id="${id}" rows="3" placeholder="${placeholder}"></textarea>`
        : `<input type="text" id="${id}" placeholder="${placeholder}">`;
    }
    default:
      return `<input type="text" id="${id}">`;
  }
}

function row(prefix: string, name: string, spec: Field): string {
  const id = `${prefix}-${name}`;
  const icon = spec.icon ? `<i class="fa fa-fw fa-${spec.icon}"></i> ` : "";
  const label = spec.kind === "flag" ? "<label></label>" : `<label for="${id}">${icon}${escape(spec.label)}</label>`;
  const hint = spec.hint ? `<div class="fieldstation-hint">${escape(spec.hint)}</div>` : "";
  return `<div class="form-row fieldstation-row-${spec.kind}" data-field="${name}">${label}${control(id, spec)}${hint}</div>`;
}

function form(definition: NodeDefinition): string {
  const prefix = definition.ports ? "node-input" : "node-config-input";
  const rows = (advanced: boolean): string[] =>
    Object.entries(definition.fields)
      .filter(([, spec]) => Boolean(spec.advanced) === advanced)
      .map(([name, spec]) => row(prefix, name, spec));
  const folded = rows(true);
  return [
    `<div class="fieldstation-form">`,
    row(prefix, "name", { kind: "text", label: "Name", icon: "tag", default: "", placeholder: "Name" }),
    ...rows(false),
    ...(folded.length > 0 ? ["<details><summary>More settings</summary>", ...folded, "</details>"] : []),
    `<div class="fieldstation-panel"></div>`,
    "</div>",
  ].join("\n");
}

export function editorPage(definition: NodeDefinition, packageName: string, help: string): string {
  const { type, family, icon, label, ports, sink, fields, panel } = definition;
  const spec: EditorSpec = { type, family, icon, label, ports, sink, fields, panel };
  const json = JSON.stringify(spec, (_, value: unknown) => (typeof value === "function" ? true : value));
  return [
    `<script type="text/javascript" src="resources/${packageName}/editor.js"></script>`,
    `<script type="text/javascript">`,
    `RED.nodes.registerType("${type}", Fieldstation.editorNode(${json.replaceAll("<", "\\u003c")}));`,
    `</script>`,
    `<script type="text/html" data-template-name="${type}">`,
    form(definition),
    `</script>`,
    help,
  ].join("\n");
}
