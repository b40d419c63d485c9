/* What one measure owes: the quarter hours since its cursor, and a word on those that cannot be had. */
import type { Reading, Session } from "../../bus/polling/driver";
import { FieldstationError } from "../../core/errors";
import { isUsable } from "../../core/observation";
import { DAY, isoTime } from "../../core/time";
import type { Named } from "../common/named";
import type { Moment } from "./clock";
import type { History, Snapshot } from "./history";
import { DEPTH, QUARTER_HOUR, SLOT_BYTES, decodeSlot } from "./map";
import type { Entry } from "./progress";
import { LANDMARK, cursorAt, hasStrayed, quarterHoursSince, reconcile, type Cursor, type Verdict } from "./reconcile";
import type { Vocabulary } from "./vocabulary";

export type QuarterHour = Reading & { readonly time: string };

export interface Batch {
  /** Oldest first. */
  readonly readings: readonly QuarterHour[];
  readonly cursor: Cursor;
}

/** What the measures of one round have in common. */
export interface Round {
  readonly session: Session;
  readonly moment: Moment;
  readonly analyzer: string;
  /** How many quarter hours a measure with no cursor starts with. */
  readonly opening: number;
}

export class CatchUp {
  readonly #history: History;
  readonly #vocabulary: Vocabulary;
  /** For each measure whose history is one slot short, the quarter hour in which that was first seen. */
  readonly #lateSince = new Map<number, number>();

  constructor(history: History, vocabulary: Vocabulary) {
    this.#history = history;
    this.#vocabulary = vocabulary;
  }

  /** Gives `late` if the analyzer has yet to store the quarter hour, and fails as UNSUPPORTED if it stores none. */
  async collect(round: Round, measure: Named, entry: Entry | undefined): Promise<Batch | "late" | undefined> {
    if (!entry) return this.#open(round, measure, round.opening);
    const { newest } = round.moment;
    const due = quarterHoursSince(entry, newest);
    if (due === 0) return undefined;
    if (due < 0) return this.#wentBack(round, measure, entry);
    if (entry.analyzer === round.analyzer) return this.#resume(round, measure, entry);
    // The history of an analyzer that has just been put in was measured somewhere else.
    const batch = await this.#open(round, measure, 1);
    this.#gap(round, measure, entry.through, due - 1, "another analyzer has taken the place of the last");
    return batch;
  }

  async #open(round: Round, measure: Named, count: number): Promise<Batch> {
    const snapshot = await this.#read(round, measure, () => Math.max(count + 1, LANDMARK + 1));
    if (snapshot.slots.every((byte) => byte === 0 || byte === 0x20)) {
      const { id } = round.session.unit;
      const message = `Unit ${id} has nothing in the history of measure ${measure.number}`;
      throw new FieldstationError("UNSUPPORTED", message, { unitId: id, measure: measure.number });
    }
    const readings = this.#readings(measure, snapshot, Math.min(count, snapshot.slots.length / SLOT_BYTES));
    const first = readings.findIndex(({ code }) => code !== undefined);
    return { readings: first < 0 ? [] : readings.slice(first), cursor: cursorAt(snapshot) };
  }

  async #wentBack(round: Round, measure: Named, { through }: Cursor): Promise<Batch | undefined> {
    const { session, moment } = round;
    const sent = `${measure.name} has been sent up to ${isoTime(through)}, but the analyzer's clock went back`;
    const details = { name: measure.name, through: isoTime(through) };
    // Waiting for a time that a wrong clock gave could take years.
    if (through > Math.max(Date.now(), moment.newest) + DAY) {
      const batch = await this.#open(round, measure, 1);
      session.warn(new FieldstationError("DATA_GAP", `${sent}. It starts anew; send history for the rest`, details));
      return batch;
    }
    const message = `${sent}. No time is sent twice, so nothing is until the clock passes that`;
    session.warn(new FieldstationError("CLOCK_DRIFT", message, details));
    return undefined;
  }

  async #resume(round: Round, measure: Named, cursor: Cursor): Promise<Batch | "late" | undefined> {
    let snapshot = await this.#read(round, measure, (newest) => quarterHoursSince(cursor, newest) + LANDMARK);
    if (reconcile(cursor, snapshot).kind === "differs") snapshot = await this.#read(round, measure, () => DEPTH);
    const verdict = reconcile(cursor, snapshot);
    if (verdict.kind === "late" && this.#mayStillCome(round, measure)) return "late";
    this.#lateSince.delete(measure.number);
    // A clock that was set ahead by mistake, and is put right before a slot is stored, then costs nothing.
    if (verdict.fresh === 0 && hasStrayed(cursor, snapshot)) return undefined;

    let readings = this.#readings(measure, snapshot, verdict.fresh);
    if (verdict.kind === "agrees") {
      this.#gap(round, measure, cursor.through, verdict.lost, "the analyzer keeps only four days");
    } else {
      this.#reportBreak(round, measure, cursor, verdict);
      readings = readings.map((reading) => (isUsable(reading.quality) ? { ...reading, quality: "suspect" } : reading));
    }
    this.#reportEmptyRuns(round, measure, readings);
    return { readings, cursor: cursorAt(snapshot) };
  }

  #reportBreak(round: Round, measure: Named, { through }: Cursor, { fresh, lost, surplus }: Verdict): void {
    const { session, moment } = round;
    const { name } = measure;
    const why = "the history does not follow on from what was sent, as when the analyzer's clock has been set";
    this.#gap(round, measure, through, lost, why);
    if (surplus > 0) {
      const message =
        `The analyzer's clock went back, so ${name} has more quarter hours than times after ${isoTime(through)}. ` +
        `The oldest ${surplus} are left out; send history for them`;
      session.warn(new FieldstationError("DATA_GAP", message, { name, through: isoTime(through), count: surplus }));
    }
    if (fresh > 0) {
      const [from, to] = [isoTime(moment.newest - fresh * QUARTER_HOUR), isoTime(moment.newest)];
      const message = `The times of ${name} from ${from} to ${to} are suspect: ${why}`;
      session.warn(new FieldstationError("CLOCK_DRIFT", message, { name, from, to }));
    }
  }

  /** A slot that has not come by the next quarter hour never will. */
  #mayStillCome({ session, moment }: Round, { number }: Named): boolean {
    if ((this.#lateSince.get(number) ?? moment.newest) !== moment.newest) return false;
    this.#lateSince.set(number, moment.newest);
    const message =
      `Unit ${session.unit.id} has not yet stored the quarter hour that ended at ${isoTime(moment.newest)}. ` +
      "If it is often this late, raise the settle time";
    session.warn(new FieldstationError("CLOCK_DRIFT", message, { unitId: session.unit.id }));
    return true;
  }

  /** All measures of a round end at the same quarter hour. One that ends meanwhile is left for the next round. */
  async #read({ session, moment }: Round, { number }: Named, count: (newest: number) => number): Promise<Snapshot> {
    const snapshot = await this.#history.read(session, number, count);
    if (snapshot.newest === moment.newest) return snapshot;
    if (snapshot.newest === moment.newest + QUARTER_HOUR) {
      return { ...snapshot, newest: moment.newest, slots: snapshot.slots.subarray(SLOT_BYTES) };
    }
    const message = `The clock of unit ${session.unit.id} jumped while its history was read. The next poll starts again`;
    throw new FieldstationError("CLOCK_DRIFT", message, { unitId: session.unit.id });
  }

  #readings(measure: Named, { newest, slots }: Snapshot, count: number): QuarterHour[] {
    return Array.from({ length: count }, (_, index) => count - 1 - index).map((age) =>
      this.#vocabulary.quarterHour(measure, decodeSlot(slots, age), newest - age * QUARTER_HOUR),
    );
  }

  #reportEmptyRuns(round: Round, measure: Named, readings: readonly QuarterHour[]): void {
    let run = 0;
    readings.forEach(({ code, time }, index) => {
      run = code === undefined ? run + 1 : 0;
      const next = readings[index + 1];
      if (next && next.code === undefined) return;
      this.#gap(round, measure, Date.parse(time) - run * QUARTER_HOUR, run, "the analyzer's history is empty there");
    });
  }

  #gap({ session }: Round, { name }: Named, start: number, count: number, why: string): void {
    if (count <= 0) return;
    const [from, to] = [isoTime(start), isoTime(start + count * QUARTER_HOUR)];
    const message = `${name} has a gap from ${from} to ${to} that cannot be filled: ${why}`;
    session.warn(new FieldstationError("DATA_GAP", message, { name, from, to, count }));
  }
}
