/** A timer that fires this much late, in milliseconds, was held up by a blocked event loop. */
const STALL = 25;

/**
 * A timer for deciding that nothing came. After the event loop has been blocked, timers run before the bytes that
 * arrived meanwhile are read, so this one then waits a little longer.
 */
export class PatientTimer {
  #timer: NodeJS.Timeout;

  constructor(delay: number, expire: () => void) {
    const due = performance.now() + delay;
    this.#timer = setTimeout(() => {
      if (performance.now() - due < STALL) expire();
      else this.#timer = setTimeout(expire, STALL);
    }, Math.ceil(delay));
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }
}
