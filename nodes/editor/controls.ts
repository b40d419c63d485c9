import { isEnvReference, type Field } from "../runtime/fields";

export function controlValue(control: JQuery): unknown {
  return control.attr("type") === "checkbox" ? control.prop("checked") : control.val();
}

/** Lets a list hold a value that is not one of its options, such as `${PARITY}`, in a text box beside it. */
function addOtherOption(select: JQuery, current: string, offer: boolean): void {
  const known = select.find<HTMLOptionElement>("option").filter((_, option) => option.value === current).length > 0;
  if (known && !offer) return;
  const option = $("<option>")
    .text("from a variable…")
    .val(known ? "${NAME}" : current)
    .appendTo(select);
  const box = $('<input type="text" class="fieldstation-variable" aria-label="Variable">').insertAfter(select);
  box.val(String(option.val())).on("input", () => {
    option.val(String(box.val()));
    select.trigger("change");
  });
  const sync = (): void => {
    box.toggle(option.is(":selected"));
    select.toggleClass("fieldstation-narrow", option.is(":selected"));
  };
  select.on("change", sync).val(current);
  sync();
}

/** Shows a saved value. A flow that was written by hand may lack it, which means the default. */
export function fillControl(control: JQuery, field: Field, saved: unknown, offerVariable = true): void {
  const value = (saved === undefined || saved === null || saved === "" ? field.default : saved) ?? "";
  const text = typeof value === "string" ? value : JSON.stringify(value);
  if (field.kind === "flag" && !isEnvReference(value)) {
    control.prop("checked", text === "true" || text === "1");
    return;
  }
  if (field.kind === "flag") control.attr("type", "text").addClass("fieldstation-number");
  if (field.kind === "choice") addOtherOption(control, text, offerVariable);
  control.val(text);
}
