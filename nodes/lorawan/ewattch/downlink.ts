/* Reads commands back (sections 3.3 to 3.5). Their readings have names that no measure has. */
import {
  MODULE,
  RANGES,
  REJOIN_OBJECT,
  RELAY_OBJECT,
  RELAY_STATES,
  SCHEDULE_COMMANDS,
  SCHEDULE_OBJECT,
  type Command,
  type RelayState,
} from "./commands";
import { MODBUS_OBJECT, ON_THE_BUS, WRITE_REGISTERS, readModbus, readRegisters, type FunctionReader } from "./modbus";
import { PLACE_BIT, reading, suffix, type Frame, type FrameObject, type FrameType } from "./model";
import { unknownCode, type Reader } from "./reader";
import { toSlot } from "./slots";

interface CommandType {
  readonly frame: FrameType;
  readonly code: number;
  readonly name: string;
  /** Whether it drives something that has a socket and a channel. */
  readonly placed: boolean;
  readonly read: (reader: Reader, object: FrameObject, frame: Frame) => Command | undefined;
}

function stateOf(reader: Reader, code: number): RelayState {
  const state = RELAY_STATES[code];
  if (!state) throw unknownCode("relay state", code, reader.offset - 1);
  return state;
}

function readRelay(reader: Reader, { socket, channel, readings }: FrameObject): Command {
  const state = stateOf(reader, reader.byte());
  readings.push(reading(`relayCommand${suffix(socket, channel)}`, state));
  return { command: "relay", socket, channel, state };
}

function readRelayConfig(reader: Reader, { socket, channel, readings }: FrameObject): Command {
  const mode = reader.byte();
  const state = stateOf(reader, mode & 0x0f);
  if (mode >> 4 > MODULE.schedule) throw unknownCode("kind of relay module", mode >> 4, reader.offset - 1);
  const place = suffix(socket, channel);
  readings.push(reading(`relayConfigState${place}`, state));
  if (mode >> 4 === MODULE.none) {
    reader.take(1);
    return { command: "relayConfig", socket, channel, state };
  }
  const schedule = reader.ranged(1, "the schedule", RANGES.schedule);
  readings.push(reading(`relayConfigSchedule${place}`, schedule));
  return { command: "relayConfig", socket, channel, state, schedule };
}

function readRejoin(reader: Reader, { readings }: FrameObject): Command {
  const delay = reader.unsigned(2);
  readings.push(reading("rejoinDelay", delay, "s"));
  return { command: "rejoin", delay };
}

const WRITES: ReadonlyMap<number, FunctionReader> = new Map<number, FunctionReader>([
  [WRITE_REGISTERS, (reader, object) => readRegisters(reader, object, "Write")],
  [
    WRITE_REGISTERS | ON_THE_BUS,
    (reader, object) => {
      object.unitId = reader.byte();
      readRegisters(reader, object, `Unit${object.unitId}Write`);
    },
  ],
]);

function readModbusWrite(reader: Reader, object: FrameObject): Command | undefined {
  readModbus(reader, object, WRITES);
  const { socket, channel, application, unitId, address, registers: values } = object;
  if (application === undefined || address === undefined || !values) return undefined;
  const slave = unitId === undefined ? {} : { unitId };
  return { command: "modbusWrite", socket, channel, application, ...slave, address, values };
}

function readSchedule(reader: Reader, { readings }: FrameObject, frame: Frame): Command {
  const first = reader.byte();
  const schedule = first >> 4;
  const command = SCHEDULE_COMMANDS[first & 0x0f];
  if (!command) throw unknownCode("schedule command", first & 0x0f, reader.offset - 1);
  const name = command.replace("schedule", `schedule${schedule}`);
  if (command === "scheduleInit" || command === "scheduleDefault") {
    const value = reader.byte();
    readings.push(reading(name, value));
    return { command, schedule, value };
  }

  const repeats = command === "scheduleRepeat";
  const counts = repeats ? reader.byte() : reader.ranged(1, "the count of slots, less one,", { max: 7 });
  const interval = repeats ? reader.ranged(2, "the interval", RANGES.interval) : 0;
  const slots = Array.from({ length: (counts & 0x07) + 1 }, () =>
    toSlot({
      value: reader.byte(),
      start: reader.ranged(2, "the slot's start", RANGES.start),
      duration: reader.ranged(2, "the slot's duration", RANGES.duration),
    }),
  );
  const repetitions = (counts >> 3) + 1;
  const text = slots.map(({ days, start, duration, value }) => `${days} ${start} for ${duration} min = ${value}`);
  const summary = text.join(", ") + (repeats ? ` (${repetitions} times, every ${interval} min)` : "");
  // More than eight slots take several objects, which share one reading.
  const begun = frame.objects.flatMap((object) => object.readings).find((each) => each.name === name);
  if (begun) begun.value = `${String(begun.value)}, ${summary}`;
  else readings.push(reading(name, summary));
  return repeats ? { command, schedule, slots, repetitions, interval } : { command, schedule, slots };
}

const TYPES: readonly CommandType[] = [
  { frame: "output", code: RELAY_OBJECT, name: "relay", placed: true, read: readRelay },
  { frame: "output", code: MODBUS_OBJECT, name: "modbusWrite", placed: true, read: readModbusWrite },
  { frame: "network", code: REJOIN_OBJECT, name: "rejoin", placed: false, read: readRejoin },
  { frame: "configuration", code: SCHEDULE_OBJECT, name: "schedule", placed: false, read: readSchedule },
  { frame: "configuration", code: RELAY_OBJECT, name: "relayConfig", placed: true, read: readRelayConfig },
];

export function readCommand(reader: Reader, frame: Frame): void {
  const head = reader.byte();
  const type = TYPES.find((row) => row.frame === frame.type && row.code === (row.placed ? head & ~PLACE_BIT : head));
  if (!type) throw unknownCode("object", head, reader.offset - 1);
  const object = reader.open(head, type.code, type.name);
  const command = type.read(reader, object, frame);
  frame.objects.push(object);
  if (command) (frame.commands ??= []).push(command);
}
