/*
 * A serial reply does not say which request it answers. These two keep a reply that comes late, or a second time,
 * from passing for the answer to a later request.
 */
import type { Request } from "./request";
import { PatientTimer } from "./timer";

/** When each held unit of a closed bus is free again, by line. A redeploy must not forget a reply still to come. */
const handovers = new Map<string, Map<number, number>>();

/** Units whose reply may still come. They are asked nothing until it no longer can; other units go on. */
export class Holds {
  readonly #line: string | undefined;
  readonly #onRelease: () => void;
  readonly #held = new Map<number, { until: number; timer: PatientTimer }>();

  constructor(line: string | undefined, onRelease: () => void) {
    this.#line = line;
    this.#onRelease = onRelease;
  }

  has(unitId: number): boolean {
    return this.#held.has(unitId);
  }

  /** `until` is on the clock of `performance.now`. */
  add(unitId: number, until: number): void {
    const delay = until - performance.now();
    if (delay <= 0) return;
    this.#held.get(unitId)?.timer.cancel();
    const timer = new PatientTimer(delay, () => {
      this.#held.delete(unitId);
      this.#onRelease();
    });
    this.#held.set(unitId, { until, timer });
  }

  /** Takes on the holds of the bus that had the line before. */
  inherit(): void {
    if (this.#line === undefined) return;
    for (const [unitId, until] of handovers.get(this.#line) ?? []) this.add(unitId, until);
    handovers.delete(this.#line);
  }

  close(): void {
    if (this.#line !== undefined && this.#held.size > 0) {
      handovers.set(this.#line, new Map([...this.#held].map(([unitId, { until }]) => [unitId, until])));
    }
    for (const { timer } of this.#held.values()) timer.cancel();
    this.#held.clear();
  }
}

const REPLIES_KEPT = 16;

/** The last replies of each unit. */
export class RecentReplies {
  readonly #byUnit = new Map<number, { frame: Buffer; body: Buffer; until: number }[]>();

  /** Whether the unit has just given this very reply to another request. If not, it is kept for `lifetime` ms. */
  isRepeat({ unitId, frame }: Request, body: Buffer, now: number, lifetime: number): boolean {
    let recent = this.#byUnit.get(unitId);
    if (!recent) this.#byUnit.set(unitId, (recent = []));
    for (const old of recent) {
      if (old.frame !== frame && old.until > now && old.body.equals(body) && !old.frame.equals(frame)) return true;
    }
    if (recent.push({ frame, body, until: now + lifetime }) > REPLIES_KEPT) recent.shift();
    return false;
  }
}
