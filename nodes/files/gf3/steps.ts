import type { Pacer } from "../common/pace";

/** Long work that yields every millisecond or so, for a node to share the event loop and a script to ignore. */
export type Steps<Result> = Generator<undefined, Result>;

/** How many values make a step. */
export const STEP = 512;

export function runAll<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function runPaced<Result>(steps: Steps<Result>, pacer: Pacer): Promise<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await pacer.pause();
  }
}
