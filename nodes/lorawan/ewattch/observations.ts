import type { Observation } from "../../core/observation";
import { SECOND, isoTime } from "../../core/time";
import { settleRepeats } from "../common/repeats";
import type { Frame, FrameObject, Reading } from "./model";

/** Gets a reading, and the seconds from its measuring to the sending of the frame. */
type Visitor = (reading: Reading, age: number) => void;

/** Visits every reading in the frame's order, but a history oldest first, so that the present value comes last. */
export function eachReading(objects: readonly FrameObject[], visit: Visitor, outerAge = 0): void {
  for (const object of objects) {
    const age = object.age ?? outerAge;
    for (const reading of object.readings) visit(reading, age);
    if (object.objects) eachReading(object.interval ? object.objects.toReversed() : object.objects, visit, age);
  }
}

/** The values of a frame that was received at `received`, in milliseconds since 1970. */
export function toObservations(frame: Frame, source: string, received: number): Observation[] {
  const observations: Observation[] = [];
  const present = isoTime(received);
  eachReading(frame.objects, ({ name, value, unit, quality, code }, age) => {
    const time = age === 0 ? present : isoTime(received - age * SECOND);
    const observation: Observation = { source, name, value, unit, time, quality };
    if (code !== undefined) observation.code = code;
    observations.push(observation);
  });
  return settleRepeats(observations);
}

/** What a status frame says of the device that sent it. */
export function describeDevice({ type, objects }: Frame): Record<string, unknown> | undefined {
  if (type !== "status") return undefined;
  const identity = objects.flatMap(({ readings }) => readings).filter(({ name }) => /^(nodeType|firmware)$/.test(name));
  return Object.fromEntries(identity.map(({ name, value }) => [name, value]));
}
