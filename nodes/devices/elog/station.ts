import { TimeZone } from "../../core/time-zone";
import { fromDial, toDial, type Dial } from "./clock";
import type { Measure } from "./measures";
import type { ElogSettings } from "./settings";
import { weather } from "./weather";

/** The simulated logger, apart from its protocol: a weather station with a clock. */
export class Station {
  readonly unitId: number;
  /** What a test wants to see in place of a moving value, by measure number. Null is a measure in error. */
  readonly values = new Map<number, number | null>();
  /** How far the clock is ahead, in milliseconds. */
  drift = 0;
  protected readonly settings: ElogSettings;
  protected readonly serialNumber: string;
  readonly #zone: TimeZone;

  constructor(unitId: number, settings: ElogSettings) {
    this.unitId = unitId;
    this.settings = settings;
    this.serialNumber = String(26_030_000 + unitId);
    this.#zone = new TimeZone(settings.timezone);
  }

  protected measure(number: number): Measure {
    return this.settings.measures.find((row) => row.number === number) ?? { number, name: "", unit: "" };
  }

  protected value(number: number): number | null {
    const fixed = this.values.get(number);
    return fixed === undefined ? weather(this.measure(number), this.unitId) : fixed;
  }

  protected dial(): Dial {
    return toDial(Date.now() + this.drift, this.#zone);
  }

  /** Gives false for a time that does not exist. */
  protected setDial(dial: Dial): boolean {
    const instant = fromDial(dial, this.#zone, Date.now());
    if (typeof instant === "number") this.drift = instant - Date.now();
    return typeof instant === "number";
  }
}
