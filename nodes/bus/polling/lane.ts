/** Runs tasks one after another, in the order in which they come. */
export class Lane {
  #tail: Promise<void> = Promise.resolve();

  /** The next task starts when this one settles, or sooner if this one calls `release`. */
  run<T>(task: (release: () => void) => Promise<T>): Promise<T> {
    const before = this.#tail;
    return new Promise((resolve, reject) => {
      this.#tail = new Promise((release) => {
        before
          .then(() => task(release))
          .then(resolve, reject)
          .finally(release);
      });
    });
  }
}
