import { timeZoneField } from "../../runtime/common-fields";
import { field, type Settings } from "../../runtime/fields";
import { FACTORY_ERROR_VALUES, MEASURES } from "./map";

const MODBUS = { protocol: ["modbus"] };
const TTY = { protocol: ["tty"] };
const INTEGERS = { ...MODBUS, format: ["integer"] };
const DECIMALS = { label: "Decimals", min: 0, max: 9, integer: true };

export const ELOG_FIELDS = {
  protocol: field.choice({
    label: "Protocol",
    icon: "code",
    default: "modbus",
    options: { modbus: "Modbus", tty: "TTY" },
    hint: "As set for the logger's serial port 2. In master mode it cannot be polled.",
  }),
  format: field.choice({
    label: "Read as",
    icon: "calculator",
    default: "float",
    options: { float: "floats", integer: "integers" },
    when: MODBUS,
  }),
  wordOrder: field.choice({
    label: "Word order",
    icon: "sort",
    default: "CDAB",
    options: { CDAB: "CDAB: the logger's default", BADC: "BADC: floats inverted", ABCD: "ABCD: high word first" },
    when: { ...MODBUS, format: ["float"] },
  }),
  decimals: field.integer({
    ...DECIMALS,
    icon: "ellipsis-h",
    default: 0,
    hint: "For measures that have none in the table. With 2, the integer 2345 is 23.45.",
    when: INTEGERS,
  }),
  spontaneous: field.flag({ label: "Spontaneous mode: the logger sends, and the node listens", when: TTY }),
  sendInterval: field.number({
    label: "Sends every",
    icon: "rss",
    default: 10,
    min: 1,
    max: 86_400,
    unit: "seconds",
    hint: "The rate set in the logger. The node asks again when transmissions stop.",
    when: { ...TTY, spontaneous: [true] },
  }),
  measures: field.table({
    label: "Measures",
    icon: "list",
    hint: "With no rows, they are measure1, measure2… Decimals apply to integers alone.",
    columns: {
      number: field.integer({ label: "Number", default: 1, min: 1, max: MEASURES, width: 0.8 }),
      name: field.text({ label: "Name", required: true, width: 2 }),
      unit: field.text({ label: "Unit" }),
      decimals: field.optionalNumber({ ...DECIMALS, width: 0.9 }),
    },
  }),
  measureCount: field.integer({
    label: "Or the first",
    icon: "list-ol",
    default: 10,
    min: 1,
    max: MEASURES,
    unit: "measures",
    hint: "Read when the table is empty. The logger does not say how many it has.",
    when: MODBUS,
  }),
  timezone: timeZoneField("That of the logger's clock. With no summer time, choose one like UTC+1."),
  actuatorLogic: field.choice({
    label: "Actuators",
    icon: "toggle-on",
    default: "lowPower",
    options: { lowPower: "low-power logic: 1 is on", failSafe: "fail-safe logic: 0 is on" },
    hint: "As set in the logger, which does not report it.",
    when: MODBUS,
  }),
  readClock: field.flag({ label: "Read the clock and its drift", default: true, when: MODBUS, advanced: true }),
  readActuators: field.flag({ label: "Read the actuators", default: true, when: MODBUS, advanced: true }),
  readErrors: field.flag({ label: "Read the logger's errors", default: true, when: MODBUS, advanced: true }),
  readFunction: field.choice({
    label: "Read with",
    icon: "exchange",
    default: "4",
    options: { "3": "function 3", "4": "function 4" },
    when: MODBUS,
    advanced: true,
  }),
  floatErrorValue: field.number({
    label: "Float error",
    icon: "exclamation-triangle",
    default: FACTORY_ERROR_VALUES.floatErrorValue,
    min: -3.4e38,
    max: 3.4e38,
    hint: "What the logger gives for a measure in error.",
    advanced: true,
  }),
  integerErrorValue: field.integer({
    label: "Integer error",
    icon: "exclamation-triangle",
    default: FACTORY_ERROR_VALUES.integerErrorValue,
    min: -32_768,
    max: 32_767,
    hint: "The same for integers. The command configureMeasures writes both.",
    when: MODBUS,
    advanced: true,
  }),
};

export type ElogSettings = Settings<typeof ELOG_FIELDS>;
