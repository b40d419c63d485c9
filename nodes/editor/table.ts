import { messageOf } from "../core/errors";
import { applies, readField, type Column, type Suggestion, type TableField } from "../runtime/fields";
import { controlValue, fillControl } from "./controls";
import { addPickList } from "./pick-list";
import { fetchList } from "./requests";

type Row = Record<string, unknown>;

function cell(column: Column): JQuery {
  return $('<div class="fieldstation-cell">').css("flex", `${column.width ?? 1} 1 0`);
}

function control(column: Column): JQuery {
  if (column.kind === "flag") return $('<input type="checkbox">');
  if (column.kind === "choice") {
    return $("<select>").append(
      Object.entries(column.options).map(([value, text]) => $("<option>").val(value).text(text)),
    );
  }
  return $('<input type="text">').attr("placeholder", column.placeholder ?? "");
}

function check(input: JQuery, column: Column): void {
  try {
    readField(column, controlValue(input), { variables: "allow" });
    input.removeClass("input-error").attr("title", column.hint ?? column.label);
  } catch (error) {
    input.addClass("input-error").attr("title", messageOf(error));
  }
}

/** Makes an editable list of a table setting, and gives the function that reads its rows. */
export function addTable(
  list: JQuery,
  type: string,
  name: string,
  field: TableField,
  rows: readonly unknown[],
): () => Row[] {
  const columns = Object.entries(field.columns);
  const choices = new Map<string, Promise<readonly Suggestion[]>>();
  for (const [key, column] of columns) {
    if (column.kind === "text" && column.suggest) choices.set(key, fetchList(type, `${name}.${key}`));
  }
  const inputOf = (row: JQuery, key: string): JQuery => row.find(`[data-column="${key}"]`);
  const read = (row: JQuery): Row => Object.fromEntries(columns.map(([key]) => [key, controlValue(inputOf(row, key))]));

  function refresh(row: JQuery): void {
    const values = read(row);
    for (const [key, column] of columns) {
      const relevant = applies(column, (other) => values[other]);
      inputOf(row, key).css("visibility", relevant ? "" : "hidden");
      check(inputOf(row, key), column);
    }
  }

  list.editableList({
    header: $('<div class="fieldstation-cells fieldstation-head">').append(
      columns.map(([, column]) =>
        cell(column)
          .text(column.label)
          .attr("title", column.hint ?? null),
      ),
    ),
    sortable: true,
    removable: true,
    height: "auto",
    addItem(row, _, values) {
      row.addClass("fieldstation-cells");
      for (const [key, column] of columns) {
        const input = control(column).attr({ "data-column": key, "aria-label": column.label });
        cell(column).append(input).appendTo(row);
        fillControl(input, column, values[key], false);
        if (choices.has(key)) addPickList(input, type, `${name}.${key}`, choices.get(key));
      }
      row.on("change keyup", () => refresh(row));
      refresh(row);
    },
  });
  list.editableList(
    "addItems",
    rows.map((row) => structuredClone(row)),
  );
  return () =>
    list
      .editableList("items")
      .toArray()
      .map((row) => read($(row)));
}
