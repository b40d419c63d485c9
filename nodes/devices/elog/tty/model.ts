import type { Model } from "../../../bus/simulator/model";
import { DAY, SECOND, isoTime } from "../../../core/time";
import { formatDial } from "../clock";
import { Station } from "../station";
import { VALUES_PER_LINE, withChecksum } from "./lines";

const [OK, ERR] = ["Ok\r\n", "Err\r\n"];

/** An E-Log that speaks TTY. It takes a gradual change of its clock at once. */
export class TtyModel extends Station implements Model {
  count = Math.max(0, ...this.settings.measures.map(({ number }) => number)) || this.settings.measureCount;
  /** Whether it sends unasked. A restart ends that. */
  sending = false;
  errorCode = 0;
  readonly #started = Date.now();
  #lastReset = this.dial();

  hear(bytes: Buffer): Buffer | undefined {
    const [, address, letter = "", parameters = ""] = /^A(\d)(.)(.*)\r$/.exec(bytes.toString("latin1")) ?? [];
    return Number(address) === this.unitId ? Buffer.from(this.#obey(letter, parameters), "latin1") : undefined;
  }

  speak(say: (bytes: Buffer) => void): () => void {
    const timer = setInterval(() => {
      if (this.sending) say(Buffer.from(this.#values(), "latin1"));
    }, this.settings.sendInterval * SECOND);
    return () => clearInterval(timer);
  }

  #obey(letter: string, parameters: string): string {
    switch (letter) {
      case "I":
        return this.#values();
      case "S":
        return withChecksum(`${this.unitId}SM:ELO/305;V:02.08.01;S:${this.serialNumber}/${this.serialNumber}`);
      case "D":
        return this.#diagnostics();
      case "T": {
        const dial = /^[PI](\d\d)\D(\d\d)\D(\d\d)\D(\d\d)\D(\d\d)\D(\d\d)$/.exec(parameters)?.slice(1).map(Number);
        return dial && this.setDial(dial) ? OK : ERR;
      }
      case "A":
      case "M":
        this.sending = letter === "A";
        return OK;
      case "R":
        this.errorCode = 0;
        this.#lastReset = this.dial();
        return OK;
      default:
        return ERR;
    }
  }

  #values(): string {
    const values = Array.from({ length: this.count }, (_, at) => this.value(at + 1) ?? this.settings.floatErrorValue);
    let text = "";
    for (let first = 0; first < values.length; first += VALUES_PER_LINE) {
      const list = values.slice(first, first + VALUES_PER_LINE).join(";");
      text += withChecksum(`${this.unitId}I${first > 0 ? `M${first};` : ""}${list}`);
    }
    return text;
  }

  #diagnostics(): string {
    const life = Date.now() - this.#started;
    const fields = [
      `L:${String(Math.floor(life / DAY)).padStart(3, "0")} ${isoTime(life).slice(11, 19)}`,
      `S:${formatDial(this.#lastReset)}`,
      `C:${formatDial(this.dial())}`,
      `E:${this.errorCode.toString(16).toUpperCase()}`,
    ];
    return withChecksum(`${this.unitId}D${fields.join(";")}`);
  }
}
