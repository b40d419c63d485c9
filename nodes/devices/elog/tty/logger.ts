import type { Unit } from "../../../bus/unit";
import { FieldstationError } from "../../../core/errors";
import type { Identity } from "../identity";
import type { Letter, Values } from "./lines";
import { readMessages, type Message } from "./messages";
import { parseDiagnostics, parseIdentity, type Diagnostics } from "./records";
import { TtyRequest } from "./request";

/** The logger's commands, as calls. */
export class TtyLogger {
  readonly #line: { readonly gap: number };

  constructor(line: { readonly gap: number }) {
    this.#line = line;
  }

  /** Fails on `Err`. */
  async send(unit: Unit, letter: Letter, parameters = ""): Promise<Message | undefined> {
    const [reply] = readMessages(await unit.transact(new TtyRequest(unit.id, letter, parameters, this.#line)), true);
    if (reply?.kind !== "Err") return reply;
    const advice = letter === "T" ? ". An E-Log has it from version 2.01.04" : "";
    const message = `Unit ${unit.id} answered Err to the command ${letter}${advice}`;
    throw new FieldstationError("DEVICE_EXCEPTION", message, { unitId: unit.id, command: letter });
  }

  async values(unit: Unit): Promise<Values> {
    const reply = await this.send(unit, "I");
    return reply?.kind === "values" ? reply.values : [];
  }

  async identity(unit: Unit): Promise<Identity> {
    return parseIdentity(await this.#text(unit, "S"));
  }

  async diagnostics(unit: Unit): Promise<Diagnostics> {
    return parseDiagnostics(await this.#text(unit, "D"));
  }

  async #text(unit: Unit, letter: "S" | "D"): Promise<string> {
    const reply = await this.send(unit, letter);
    return reply && "text" in reply ? reply.text : "";
  }
}
