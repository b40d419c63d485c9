/* The parts of the editor's globals that the dialogs use. */

interface EditorNode {
  id: string;
  name?: string;
  [setting: string]: unknown;
}

declare const RED: {
  nodes: { node(id: string): EditorNode | null | undefined };
};

interface EditableListOptions {
  header: JQuery;
  sortable: boolean;
  removable: boolean;
  height: "auto";
  addItem(container: JQuery, index: number, row: Record<string, unknown>): void;
}

interface AutocompleteOptions {
  minLength: number;
  delay: number;
  classes: Record<string, string>;
  source(request: { term: string }, respond: (items: { value: string; label: string }[]) => void): void;
  close(): void;
}

interface JQuery {
  typedInput(options: { types: string[] }): JQuery;
  editableList(optionsOrMethod: EditableListOptions | "items"): JQuery;
  editableList(method: "addItems", rows: unknown[]): JQuery;
  autocomplete(options: AutocompleteOptions): JQuery;
  autocomplete(method: "search", term: string): JQuery;
}

declare module "*.css" {
  const text: string;
  export default text;
}
