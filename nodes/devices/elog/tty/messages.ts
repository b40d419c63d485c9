/* Joins lines into messages. A reply of more than 25 values takes several lines, and none says that it is the last. */
import { FieldstationError } from "../../../core/errors";
import { VALUES_PER_LINE, readLine, type Line, type Values } from "./lines";

type Single = Exclude<Line, { kind: "values" }>;

type Content =
  | Single
  | { readonly kind: "values"; readonly unitId: number; readonly values: Values }
  | { readonly kind: "partial"; readonly unitId: number | undefined };

interface Span {
  readonly start: number;
  readonly end: number;
}

export type Message = Content & Span;

/** A reply whose lines have all been full so far. */
type Open = Extract<Message, { kind: "values" }>;

function continues(open: Open, line: Extract<Line, { kind: "values" }>): boolean {
  return line.first === open.values.length && (line.unitId ?? open.unitId) === open.unitId;
}

/** Whether a line that follows a full one shows that no further line of that reply was spoilt. */
function startsAfresh(line: Line): boolean {
  return line.kind === "values" ? line.first === 0 : ["S", "D", "Ok", "Err", "request"].includes(line.kind);
}

/**
 * The messages that are settled in what has been received. `ended` says that no more will come, which settles a line
 * with no end, and a reply that stops at a full line.
 */
export function readMessages(received: Buffer, ended: boolean): Message[] {
  const messages: Message[] = [];
  let open: Open | undefined;
  for (const match of received.toString("latin1").matchAll(/([^\r\n]+)([\r\n])?/g)) {
    if (match[2] === undefined && !ended) break;
    const line = readLine(match[1] ?? "");
    const span = { start: match.index, end: match.index + match[0].length };
    if (open && line.kind === "values" && continues(open, line)) {
      open = { ...open, values: [...open.values, ...line.values], end: span.end };
    } else {
      if (open && startsAfresh(line)) messages.push(open);
      else if (open) messages.push({ kind: "partial", unitId: open.unitId, start: open.start, end: open.end });
      open = undefined;
      if (line.kind !== "values") messages.push({ ...line, ...span });
      else if (line.first > 0 || line.unitId === undefined)
        messages.push({ kind: "partial", unitId: line.unitId, ...span });
      else open = { kind: "values", unitId: line.unitId, values: line.values, ...span };
    }
    if (open && !endsOnFullLine(open.values.length)) {
      messages.push(open);
      open = undefined;
    }
  }
  return open && ended ? [...messages, open] : messages;
}

export function endsOnFullLine(count: number): boolean {
  return count % VALUES_PER_LINE === 0;
}

/** Whether a message is this unit's, or may be. */
export function mayBeFrom({ unitId }: Message, wanted: number): boolean {
  return (unitId ?? wanted) === wanted;
}

const FAULTS = [
  [
    "damaged",
    "BAD_CHECKSUM",
    "has a wrong checksum. Check the cable and its shield, and that no two share the address",
  ],
  [
    "malformed",
    "BAD_REPLY",
    "has a right checksum, but is no list of values. Turn on the bus's log of frames to see it",
  ],
  ["cut", "BAD_REPLY", "was cut short"],
  ["partial", "BAD_REPLY", "lacks one of its lines"],
] as const;

/** The error for the most telling fault among the messages that may be this unit's. */
export function faultOf(messages: readonly Message[], unitId: number): FieldstationError | undefined {
  const fault = FAULTS.find(([kind]) =>
    messages.some((message) => message.kind === kind && mayBeFrom(message, unitId)),
  );
  return fault && new FieldstationError(fault[1], `The message of unit ${unitId} ${fault[2]}`, { unitId });
}
