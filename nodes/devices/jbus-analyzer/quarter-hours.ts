import type { Session } from "../../bus/polling/driver";
import { asFieldstationError, hasCode, type FieldstationError } from "../../core/errors";
import type { Batch, CatchUp, QuarterHour, Round } from "./catch-up";
import type { History } from "./history";
import type { Live } from "./live";
import { QUARTER_HOUR, type Identity } from "./map";
import { loadProgress, saveProgress, type Progress } from "./progress";

export interface QuarterHoursOptions {
  readonly history: History;
  readonly catchUp: CatchUp;
  readonly live: Live;
  readonly file: string;
  /** The hours of history that a measure starts with. */
  readonly backfill: number;
  /** Whether a poll that falls on the turn of a quarter hour waits for it, since no other poll will come soon. */
  readonly patient: boolean;
}

/** Sends each completed quarter hour of each measure once. */
export class QuarterHours {
  /** The measures that the analyzer keeps no history of, by name, with the error that says so. */
  lacking: ReadonlyMap<string, FieldstationError> = new Map();
  readonly #options: QuarterHoursOptions;
  readonly #started = performance.now();
  #progress: Progress | undefined;
  #unsaved = false;
  /** The end of the last quarter hour for which nothing is left to do. */
  #done: number | undefined;

  constructor(options: QuarterHoursOptions) {
    this.#options = options;
  }

  async poll(session: Session, { manufacturer, model, serialNumber }: Identity): Promise<void> {
    const { history, file, patient } = this.#options;
    const progress = (this.#progress ??= await loadProgress(file, session.warn));
    try {
      const moment = await (patient ? history.settled(session) : history.clock(session));
      if (moment.newest === this.#done || (!patient && history.unsettledFor(moment) > 0)) return;
      const analyzer = [manufacturer, model, serialNumber].join("/");
      await this.#round({ session, moment, analyzer, opening: this.#opening() }, progress);
    } finally {
      await this.#save(session, progress);
    }
  }

  /** An outage that the very first start falls into is filled like any other. */
  #opening(): number {
    const missed = this.#done === undefined ? Math.round((performance.now() - this.#started) / QUARTER_HOUR) : 0;
    return Math.max(1, 4 * this.#options.backfill) + missed;
  }

  async #round(round: Round, progress: Progress): Promise<void> {
    const batches = new Map<number, Batch>();
    const lacking = new Map<string, FieldstationError>();
    let complete = true;
    try {
      for (const measure of await this.#options.live.measures(round.session)) {
        try {
          const batch = await this.#options.catchUp.collect(round, measure, progress.get(measure.number));
          if (batch === "late") complete = false;
          else if (batch) batches.set(measure.number, batch);
        } catch (error) {
          if (!hasCode(error, "UNSUPPORTED")) throw error;
          lacking.set(measure.name, error);
        }
      }
    } finally {
      // What has been read goes out even if the line then fails, or a poor line would never catch up.
      if (!round.session.signal.aborted) this.#send(round, batches, progress);
    }
    this.lacking = lacking;
    if (complete) this.#done = round.moment.newest;
  }

  /** Sending comes before saving: a kill between the two repeats values, where the other order would lose them. */
  #send({ session, analyzer }: Round, batches: ReadonlyMap<number, Batch>, progress: Progress): void {
    const byTime = new Map<string, QuarterHour[]>();
    for (const [measure, { readings, cursor }] of batches) {
      for (const reading of readings) byTime.set(reading.time, [...(byTime.get(reading.time) ?? []), reading]);
      progress.set(measure, { ...cursor, analyzer });
      this.#unsaved = true;
    }
    for (const time of [...byTime.keys()].sort()) session.publish(byTime.get(time) ?? []);
  }

  async #save({ warn }: Session, progress: Progress): Promise<void> {
    if (!this.#unsaved) return;
    try {
      await saveProgress(this.#options.file, progress);
      this.#unsaved = false;
    } catch (error) {
      warn(asFieldstationError(error));
    }
  }
}
