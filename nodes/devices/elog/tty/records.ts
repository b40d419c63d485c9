/* The replies to S (2.3.4) and D (2.3.5), after their address and letter. */
import { FieldstationError, show } from "../../../core/errors";
import type { Dial } from "../clock";
import type { Identity } from "../identity";

export interface Diagnostics {
  /** In seconds. */
  readonly uptime: number;
  readonly lastReset: Dial;
  readonly clock: Dial;
  /** In hex. Its bits are in the manual of each model. */
  readonly errorCode: string;
}

const IDENTITY = /^M:([ -:<-~]*);V:([ -:<-~]*);S:([ -.0-:<-~]*)\/([ -:<-~]*);?$/;

const DIAL = String.raw` *(\d\d/\d\d/\d\d \d\d:\d\d:\d\d)`;
const DIAGNOSTICS = new RegExp(
  String.raw`^L: *(\d{1,6} \d\d:\d\d:\d\d);S:${DIAL};C:${DIAL};E: *(?:0x)?([0-9A-Fa-f]{1,16});?$`,
);

function fieldsOf(text: string, form: RegExp, what: string): string[] {
  const match = form.exec(text);
  if (match) return match.slice(1).map((field) => field.trim());
  throw new FieldstationError("MALFORMED", `Expected the logger's ${what}, but got ${show(text)}`);
}

function numbersOf(text: string): number[] {
  return text.split(/\D/).map(Number);
}

export function parseIdentity(text: string): Identity {
  const fields = fieldsOf(text, IDENTITY, "identity as M:…;V:…;S:…/…");
  const [model = "", firmware = "", serialNumber = "", userSerialNumber = ""] = fields;
  return { model, serialNumber, userSerialNumber, firmware };
}

export function parseDiagnostics(text: string): Diagnostics {
  const [life = "", reset = "", clock = "", code = ""] = fieldsOf(text, DIAGNOSTICS, "diagnostics as L:…;S:…;C:…;E:…");
  const [days = 0, hours = 0, minutes = 0, seconds = 0] = numbersOf(life);
  return {
    uptime: ((days * 24 + hours) * 60 + minutes) * 60 + seconds,
    lastReset: numbersOf(reset),
    clock: numbersOf(clock),
    errorCode: code.toUpperCase(),
  };
}
