import { messageOf } from "../core/errors";
import { readNumber } from "../core/values";
import type { Form } from "./form";
import { runAction } from "./requests";
import { button, errorBox, notice, table, tableRow } from "./widgets";

interface Probe {
  readonly found: { readonly model: string; readonly type: string } | null;
}

const UNIT_IDS = { min: 1, max: 255, integer: true };

function unitBox(label: string, value: number): JQuery {
  return $('<input type="text" class="fieldstation-id">').attr("aria-label", label).val(value);
}

/** "Find devices": asks for one unit id at a time, so that stopping, or closing the dialog, leaves nothing running. */
export function addScanPanel(form: Form): void {
  const first = unitBox("First unit id", 1);
  const last = unitBox("Last unit id", 32);
  const start = button("search", "Find devices");
  const stop = button("stop", "Stop").hide();
  const progress = $("<progress>").hide();
  const output = $('<div class="fieldstation-result">');
  let stopped = false;
  const goOn = (): boolean => !stopped && !form.closed;

  async function scan(from: number, to: number): Promise<void> {
    const summary = notice("");
    const found = table(["Unit id", "Model", "Node to use"]).hide();
    output.append(summary, found);
    let count = 0;
    let unitId = from;
    for (; unitId <= to && goOn(); unitId++) {
      summary.text(`Asking unit ${unitId}…`);
      progress.attr({ max: to - from + 1, value: unitId - from });
      const outcome = await runAction<Probe>(form, "probe", { unitId });
      if (!outcome.ok) {
        summary.replaceWith(errorBox(outcome));
        return;
      }
      if (!outcome.value.found) continue;
      count++;
      found.show().append(tableRow([String(unitId), outcome.value.found.model, outcome.value.found.type]));
    }
    const advice =
      count === 0 ? " Check the wiring (try swapping A and B), the speed, the parity and the framing." : "";
    summary.text(`${unitId <= to ? "Stopped. " : ""}Found ${count} among units ${from} to ${unitId - 1}.${advice}`);
  }

  async function run(): Promise<void> {
    stopped = false;
    output.empty();
    $([start, stop, progress].flatMap((part) => part.toArray())).toggle();
    try {
      const from = readNumber(first.val(), "The first unit id", UNIT_IDS);
      await scan(from, readNumber(last.val(), "The last unit id", { ...UNIT_IDS, min: from }));
    } catch (error) {
      output.append(errorBox({ code: "", message: messageOf(error) }));
    }
    $([start, stop, progress].flatMap((part) => part.toArray())).toggle();
  }

  start.on("click", () => void run());
  stop.on("click", () => {
    stopped = true;
  });
  form.panel.append(
    $('<div class="fieldstation-bar">').append(start, stop, "units", first, "to", last, progress),
    output,
  );
}
