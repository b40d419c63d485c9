/*
 * Which slots of a history are new. The clock says how many there should be. The last slots sent, found again in the
 * history, say how many there are. The two differ when the clock was set, or the analyzer stored nothing for a while.
 */
import type { Snapshot } from "./history";
import { DEPTH, QUARTER_HOUR, SLOT_BYTES } from "./map";

/** How many slots are kept to be found again. */
export const LANDMARK = 8;

/** A change of drift beyond this is a clock that was set, and not one that runs badly. */
const JUMP = QUARTER_HOUR / 2;

/** How far one measure has been sent. */
export interface Cursor {
  /** The end of the last quarter hour sent. */
  readonly through: number;
  /** The drift of the analyzer's clock at the time. */
  readonly drift: number;
  /** The slots up to that quarter hour, newest first. */
  readonly landmark: Buffer;
}

export interface Verdict {
  /**
   * `agrees`: the history bears out the clock, or cannot say. `late`: it is one slot short, and the clock has not
   * jumped. `differs`: the landmark is elsewhere, or gone.
   */
  readonly kind: "agrees" | "late" | "differs";
  /** How many of the newest slots are to be sent. */
  readonly fresh: number;
  /** How many quarter hours before those cannot be had. */
  readonly lost: number;
  /** How many slots before those were never sent, and have no time left to be sent under. */
  readonly surplus: number;
}

export function quarterHoursSince({ through }: Cursor, newest: number): number {
  return Math.round((newest - through) / QUARTER_HOUR);
}

export function cursorAt({ newest, drift, slots }: Snapshot): Cursor {
  return { through: newest, drift, landmark: Buffer.from(slots.subarray(0, SLOT_BYTES * LANDMARK)) };
}

/** Whether the analyzer's clock has jumped away from this computer's. */
export function hasStrayed(cursor: Cursor, { drift }: Snapshot): boolean {
  return Math.abs(drift) - Math.abs(cursor.drift) > JUMP;
}

/** At the far end of the history, what is left of the landmark has to do. */
function isAt(landmark: Buffer, slots: Buffer, age: number): boolean {
  const there = slots.subarray(SLOT_BYTES * age, SLOT_BYTES * age + landmark.length);
  return there.length > 0 && there.equals(landmark.subarray(0, there.length));
}

/** The snapshot is newer than the cursor. A verdict of `differs` is final only for one of the whole history. */
export function reconcile(cursor: Cursor, { newest, drift, slots }: Snapshot): Verdict {
  const { landmark } = cursor;
  const due = quarterHoursSince(cursor, newest);
  const held = slots.length / SLOT_BYTES;
  const verdict = (kind: Verdict["kind"], found: number): Verdict => {
    const fresh = Math.min(found, due, held);
    return { kind, fresh, lost: due - fresh, surplus: Math.max(0, found - due) };
  };
  const jumped = Math.abs(drift - cursor.drift) > JUMP;
  if (isAt(landmark, slots, due) || (due >= held && !jumped)) return verdict("agrees", due);
  if (!jumped && isAt(landmark, slots, due - 1)) return verdict("late", due - 1);

  const ages = Array.from({ length: Math.max(0, held - landmark.length / SLOT_BYTES + 1) }, (_, age) => age);
  const [place, another] = ages.filter((age) => isAt(landmark, slots, age));
  if (place !== undefined && another === undefined) return verdict("differs", place);
  return verdict(due >= DEPTH && place === undefined ? "agrees" : "differs", due);
}
