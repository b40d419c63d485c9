import { FieldstationError, show } from "../../core/errors";
import { isList, isRecord, own, readNumber, toNumber } from "../../core/values";
import {
  MODULE,
  RANGES,
  REJOIN_OBJECT,
  RELAY_OBJECT,
  RELAY_STATES,
  SCHEDULE_COMMANDS,
  SCHEDULE_OBJECT,
  type Command,
  type CommandName,
} from "./commands";
import { APPLICATIONS, MODBUS_OBJECT, ON_THE_BUS, WRITE_REGISTERS } from "./modbus";
import { FRAME_TYPES, HEADER_SIZE, PLACE_BIT, type FrameType } from "./model";
import { checkKeys, readSlots } from "./slots";

/** The most that LoRaWAN carries in one frame, at its fastest data rates. */
export const MAX_DOWNLINK = 242;

const SLOTS_PER_OBJECT = 8;
const REGISTER = { min: -0x8000, max: 0xffff, integer: true };

export interface Downlink {
  readonly bytes: Buffer;
  readonly fPort: number;
}

type Arguments = Readonly<Record<string, unknown>>;

function number(given: Arguments, key: keyof typeof RANGES, fallback?: number): number {
  return readNumber(given[key] ?? fallback, key, RANGES[key]);
}

function word(value: number): number[] {
  return [value & 0xff, (value >> 8) & 0xff];
}

function head(code: number, given: Arguments): number[] {
  const place = (number(given, "socket", 0) << 5) | number(given, "channel", 0);
  return place === 0 ? [code] : [code | PLACE_BIT, place];
}

function tooLong(what: string): FieldstationError {
  return new FieldstationError("LIMIT_EXCEEDED", `A downlink holds at most ${MAX_DOWNLINK} bytes, too few for ${what}`);
}

function relayState({ state }: Arguments): number {
  const text = typeof state === "string" || typeof state === "boolean" ? String(state).trim().toLowerCase() : "";
  const named = Math.max(
    RELAY_STATES.findIndex((name) => name === text),
    ["false", "true"].indexOf(text),
  );
  const code = named < 0 ? toNumber(state) : named;
  if (code !== undefined && RELAY_STATES[code]) return code;
  throw new FieldstationError(
    code === undefined ? "INVALID_INPUT" : "OUT_OF_RANGE",
    `state must be ${RELAY_STATES.join(", ")}, their codes 0 to 4, true or false, but is ${show(state)}`,
  );
}

function application(given: Arguments): number {
  const name = typeof given.application === "string" ? given.application.trim().toUpperCase() : undefined;
  return [...APPLICATIONS].find(([, known]) => known === name)?.[0] ?? number(given, "application");
}

function writeModbus(given: Arguments): number[] {
  const values = isList(given.values) ? given.values : [given.values];
  if (values.length === 0) throw new FieldstationError("INVALID_INPUT", "values must hold at least one register");
  if (values.length * 2 > MAX_DOWNLINK) throw tooLong(`${values.length} registers`);
  const address = number(given, "address");
  if (address + values.length - 1 > RANGES.address.max) {
    throw new FieldstationError("OUT_OF_RANGE", `${values.length} registers from address ${address} go past 65535`);
  }
  const body = [
    application(given),
    ...(given.unitId === undefined ? [WRITE_REGISTERS] : [WRITE_REGISTERS | ON_THE_BUS, number(given, "unitId")]),
    ...word(address),
    values.length * 2,
    ...Array.from(values).flatMap((value, index) => word(readNumber(value, `values[${index}]`, REGISTER))),
  ];
  return [...head(MODBUS_OBJECT, given), body.length, ...body];
}

function scheduleHead(given: Arguments): number[] {
  const code = SCHEDULE_COMMANDS.findIndex((name) => name === given.command);
  return [SCHEDULE_OBJECT, (number(given, "schedule") << 4) | code];
}

function writeScheduleValue(given: Arguments): number[] {
  return [...scheduleHead(given), number(given, "value")];
}

/** One object holds eight slots, so more take several. `count` gives the bytes that announce an object's slots. */
function writeSlots(given: Arguments, count: (slots: number) => number[]): number[] {
  const slots = readSlots(given.slots);
  const bytes: number[] = [];
  while (slots.length > 0) {
    const group = slots.splice(0, SLOTS_PER_OBJECT);
    bytes.push(...scheduleHead(given), ...count(group.length));
    for (const { value, start, duration } of group) bytes.push(value, ...word(start), ...word(duration));
  }
  return bytes;
}

/** The repetitions take five bits, as in the document's table. Its example would give them four. */
function writeRepeat(given: Arguments): number[] {
  const repetitions = number(given, "repetitions");
  const interval = number(given, "interval");
  return writeSlots(given, (slots) => [((repetitions - 1) << 3) | (slots - 1), ...word(interval)]);
}

function writeRelayConfig(given: Arguments): number[] {
  const module = given.schedule === undefined ? MODULE.none : MODULE.schedule;
  return [...head(RELAY_OBJECT, given), (module << 4) | relayState(given), number(given, "schedule", 0)];
}

interface Writer {
  readonly frame: FrameType;
  readonly keys: readonly string[];
  readonly write: (given: Arguments) => number[];
}

const WRITERS: Readonly<Record<CommandName, Writer>> = {
  relay: {
    frame: "output",
    keys: ["state", "socket", "channel"],
    write: (given) => [...head(RELAY_OBJECT, given), relayState(given)],
  },
  modbusWrite: {
    frame: "output",
    keys: ["application", "unitId", "address", "values", "socket", "channel"],
    write: writeModbus,
  },
  rejoin: { frame: "network", keys: ["delay"], write: (given) => [REJOIN_OBJECT, ...word(number(given, "delay", 0))] },
  scheduleInit: { frame: "configuration", keys: ["schedule", "value"], write: writeScheduleValue },
  scheduleSlots: {
    frame: "configuration",
    keys: ["schedule", "slots"],
    write: (given) => writeSlots(given, (slots) => [slots - 1]),
  },
  scheduleRepeat: {
    frame: "configuration",
    keys: ["schedule", "slots", "repetitions", "interval"],
    write: writeRepeat,
  },
  scheduleDefault: { frame: "configuration", keys: ["schedule", "value"], write: writeScheduleValue },
  relayConfig: { frame: "configuration", keys: ["state", "schedule", "socket", "channel"], write: writeRelayConfig },
};

function writeCommand(given: unknown): { frame: FrameType; bytes: number[] } {
  if (!isRecord(given)) {
    throw new FieldstationError(
      "INVALID_INPUT",
      `Expected a command such as {"command": "relay", "state": "on"}, but got ${show(given)}`,
    );
  }
  const { command } = given;
  const writer = typeof command === "string" ? own(WRITERS, command) : undefined;
  if (!writer) {
    const known = Object.keys(WRITERS).join(", ");
    throw new FieldstationError("UNKNOWN_COMMAND", `command must be one of ${known}, but is ${show(command)}`);
  }
  checkKeys(given, ["command", ...writer.keys], `The command ${show(command)}`);
  // A null is more often a look-up that failed than a wish for the default.
  const empty = writer.keys.find((key) => given[key] === null);
  if (empty) throw new FieldstationError("INVALID_INPUT", `${empty} is null: give it a value, or leave it out`);
  return { frame: writer.frame, bytes: writer.write(given) };
}

/** Writes a command, or several that share a kind of frame, and gives the bytes with the port to send them on. */
export function encode(commands: Command | readonly Command[]): Downlink {
  const list: readonly unknown[] = isList(commands) ? commands : [commands];
  if (list.length > MAX_DOWNLINK) throw tooLong(`${list.length} commands`);
  const parts = Array.from(list, (command, index) => {
    try {
      return writeCommand(command);
    } catch (error) {
      throw error instanceof FieldstationError && list.length > 1 ? error.within(`Item ${index}`, { index }) : error;
    }
  });
  const [frame, other] = new Set(parts.map((part) => part.frame));
  if (!frame) throw new FieldstationError("INVALID_INPUT", "Expected at least one command, but the list is empty");
  if (other) {
    throw new FieldstationError(
      "INVALID_INPUT",
      `One downlink cannot hold both ${frame} and ${other} commands: send them in separate messages`,
    );
  }
  const body = parts.flatMap((part) => part.bytes);
  if (HEADER_SIZE + body.length > MAX_DOWNLINK) throw tooLong(`these ${HEADER_SIZE + body.length}`);
  const { code, fPort } = FRAME_TYPES[frame];
  return { bytes: Buffer.from([code, body.length, ...body]), fPort };
}
