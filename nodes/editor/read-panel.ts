import type { Observation } from "../core/observation";
import type { Failure } from "../runtime/admin";
import type { Form } from "./form";
import { runAction } from "./requests";
import { button, errorBox, notice, observationTable } from "./widgets";

interface Reading {
  readonly observations: Observation[];
  readonly device: Record<string, unknown>;
  readonly warnings: Failure[];
}

function describe(device: Record<string, unknown>): string {
  return Object.entries(device)
    .map(([name, value]) => (value === true ? name : `${name}: ${String(value)}`))
    .join(", ");
}

/** The settings of a config node as the editor holds them, deployed or not. */
function plainSettings(node: EditorNode): Record<string, unknown> {
  return Object.fromEntries(Object.entries(node).filter(([, value]) => typeof value !== "object"));
}

/** "Read now": polls the unit once, with the settings as they stand. */
export function addReadPanel(form: Form): void {
  const output = $('<div class="fieldstation-result">');
  const start = button("refresh", "Read now");

  async function read(): Promise<JQuery[]> {
    const bus = RED.nodes.node(String(form.value("bus")));
    if (!bus) return [errorBox({ code: "", message: "Choose or add a bus first." })];
    const outcome = await runAction<Reading>(form, "read", { bus: plainSettings(bus) });
    if (!outcome.ok) return [errorBox(outcome)];
    const { observations, device, warnings } = outcome.value;
    return [...warnings.map(errorBox), notice(describe(device)), observationTable(observations)];
  }

  start.on("click", () => {
    start.prop("disabled", true);
    output.empty().append(notice("Reading…"));
    void read().then((parts) => {
      start.prop("disabled", false);
      output.empty().append(parts);
    });
  });
  form.panel.append(
    $('<div class="fieldstation-bar">').append(start, notice("Polls the unit once. No deploy is needed.")),
    output,
  );
}
