import type { Observation } from "../core/observation";
import { isList } from "../core/values";
import type { Trial } from "../runtime/admin";
import type { Message } from "../runtime/definition";
import type { Form } from "./form";
import { runAction } from "./requests";
import { button, errorBox, notice, observationTable } from "./widgets";

/** How long typing must pause before the input is tried, in milliseconds. */
const PAUSE = 300;

/** An outline has hundreds of numbers that would bury the rest. */
function brief(key: string, value: unknown): unknown {
  return key === "geometry" ? "…" : value;
}

function result({ messages, errors }: Trial): JQuery[] {
  const observations = messages.flatMap((msg) => (isList(msg.observations) ? (msg.observations as Observation[]) : []));
  const json = (msg: Message): JQuery => $("<pre>").text(JSON.stringify(msg, brief, 2));
  const shown = observations.length > 0 ? [observationTable(observations)] : messages.map(json);
  const all = [...errors.map(errorBox), ...shown];
  return all.length > 0 ? all : [notice("The node sends nothing for this input.")];
}

/** "Try it": runs pasted input through the node, with the settings as they stand. */
export function addTryPanel(form: Form, sample: string): void {
  const input = $('<textarea rows="2" spellcheck="false" aria-label="Input to try">').val(sample);
  const output = $('<div class="fieldstation-result">');
  let latest = 0;
  let timer: number | undefined;

  async function run(): Promise<void> {
    if (form.closed) return;
    const mine = ++latest;
    const outcome = await runAction<Trial>(form, "try", { input: input.val() });
    if (mine === latest) output.empty().append(outcome.ok ? result(outcome.value) : errorBox(outcome));
  }

  const start = button("play", "Try it").on("click", () => void run());
  input.on("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => void run(), PAUSE);
  });
  form.panel.append($('<div class="fieldstation-bar">').append(start, input), output);
}
