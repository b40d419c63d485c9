/* The commands of sections 3.3 to 3.5, as `encode` takes them and as `decode` gives them back. */

/** In the order of their codes. */
export const RELAY_STATES = ["off", "on", "auto", "auto-off", "auto-on"] as const;
export type RelayState = (typeof RELAY_STATES)[number];

/** Both are 0 by default. */
interface Placed {
  readonly socket?: number;
  readonly channel?: number;
}

export interface Slot {
  /** `mon`, `mon-fri`, `sat, sun` or `daily`, or a list of such. */
  readonly days: string | readonly string[];
  /** `08:00`, on the device's clock. */
  readonly start: string;
  /** A time that is not after the start is on the next day. Give this or `duration`. */
  readonly end?: string;
  /** In minutes. */
  readonly duration?: number;
  /** From 0 to 255; 1 by default. A relay that follows the schedule is on while it is above 0. */
  readonly value?: number;
}

export interface RelayCommand extends Placed {
  readonly command: "relay";
  readonly state: RelayState | boolean | number;
}

export interface ModbusWriteCommand extends Placed {
  readonly command: "modbusWrite";
  /** The application's code, or the name of a standard one. */
  readonly application: number | string;
  /** The slave to write to. Without it, the write is to the device's own table. */
  readonly unitId?: number;
  readonly address: number;
  readonly values: number | readonly number[];
}

export interface RejoinCommand {
  readonly command: "rejoin";
  /** In seconds; 0 by default. */
  readonly delay?: number;
}

/** `scheduleInit` fills the week with a value. `scheduleDefault` sets the one used while the device has no time. */
export interface ScheduleValueCommand {
  readonly command: "scheduleInit" | "scheduleDefault";
  readonly schedule: number;
  readonly value: number;
}

export interface ScheduleSlotsCommand {
  readonly command: "scheduleSlots";
  readonly schedule: number;
  readonly slots: readonly Slot[];
}

export interface ScheduleRepeatCommand extends Omit<ScheduleSlotsCommand, "command"> {
  readonly command: "scheduleRepeat";
  readonly repetitions: number;
  /** In minutes. */
  readonly interval: number;
}

export interface RelayConfigCommand extends Placed {
  readonly command: "relayConfig";
  /** Applied at once, and at each start. */
  readonly state: RelayState | boolean | number;
  /** The schedule that the automatic states follow. */
  readonly schedule?: number;
}

export type Command =
  | RelayCommand
  | ModbusWriteCommand
  | RejoinCommand
  | ScheduleValueCommand
  | ScheduleSlotsCommand
  | ScheduleRepeatCommand
  | RelayConfigCommand;

export type CommandName = Command["command"];

export const RELAY_OBJECT = 0x30;
export const REJOIN_OBJECT = 0x10;
export const SCHEDULE_OBJECT = 0x20;

/** In the order of their codes. */
export const SCHEDULE_COMMANDS = ["scheduleInit", "scheduleSlots", "scheduleRepeat", "scheduleDefault"] as const;

/** The kind of module that drives a relay in its automatic states. */
export const MODULE = { none: 0, schedule: 1 };

const WEEK = 7 * 24 * 60;

export const RANGES = {
  socket: { min: 0, max: 7, integer: true },
  channel: { min: 0, max: 31, integer: true },
  application: { min: 0, max: 127, integer: true },
  unitId: { min: 0, max: 247, integer: true },
  address: { min: 0, max: 0xffff, integer: true },
  delay: { min: 0, max: 0xffff, integer: true },
  schedule: { min: 0, max: 15, integer: true },
  value: { min: 0, max: 255, integer: true },
  start: { min: 0, max: WEEK - 1, integer: true },
  duration: { min: 1, max: WEEK, integer: true },
  repetitions: { min: 1, max: 32, integer: true },
  interval: { min: 1, max: WEEK, integer: true },
} as const;
