import { QUALITIES, type Quality } from "../../core/observation";
import { timeZoneField } from "../../runtime/common-fields";
import { field, type Settings } from "../../runtime/fields";
import { MEASURES, PARAMETERS } from "./map";

const NAME = field.text({ label: "Name", required: true, width: 2 });
const UNIT = field.text({ label: "Unit" });
const numberUpTo = (max: number): ReturnType<typeof field.integer> =>
  field.integer({ label: "Number", default: 1, min: 1, max, width: 0.7 });

/** The protocol leaves the letters to another document. These follow French practice and ISO 7168, unverified. */
const LETTERS: Record<string, Quality> = {
  A: "good",
  U: "good",
  O: "corrected",
  R: "estimated",
  E: "estimated",
  P: "drift",
  C: "calibration",
  Z: "zero",
  M: "maintenance",
  D: "faulty",
  I: "invalid",
  N: "missing",
};

export const JBUS_FIELDS = {
  mode: field.choice({
    label: "Values",
    icon: "line-chart",
    default: "live",
    options: {
      live: "live, at each poll",
      quarterHours: "each quarter hour once, with no holes",
      both: "live values and quarter hours",
    },
    hint: "The clock, alarms, faults, states and parameters go with live values.",
  }),
  backfill: field.integer({
    label: "Start with",
    icon: "history",
    default: 0,
    min: 0,
    max: 96,
    unit: "hours of history",
    hint: "For a measure's first start. After that, all that was missed is sent.",
    when: { mode: ["quarterHours", "both"] },
  }),
  timezone: timeZoneField("That of the analyzer's clock. With no summer time, choose one like UTC+1."),
  measures: field.table({
    label: "Measures",
    icon: "list",
    hint: "With no rows, all that the analyzer has are read, as measure1, measure2…",
    columns: { number: numberUpTo(MEASURES), name: NAME, unit: UNIT },
  }),
  readClock: field.flag({ label: "Read the clock and its drift", default: true }),
  readAlarms: field.flag({ label: "Read the alarms", default: true }),
  readFaults: field.flag({ label: "Read the faults", default: true }),
  readStates: field.flag({ label: "Read the internal states" }),
  readParameters: field.flag({ label: "Read the operating parameters" }),
  parameters: field.table({
    label: "Parameters",
    icon: "sliders",
    hint: "With no rows, all 50 are read, as parameter1, parameter2…",
    when: { readParameters: [true] },
    columns: { number: numberUpTo(PARAMETERS), name: NAME, unit: UNIT },
  }),
  bits: field.table({
    label: "Named bits",
    icon: "bell-o",
    hint: "From the maker's manual. Each becomes a value that is true or false.",
    columns: {
      kind: field.choice({
        label: "Kind",
        default: "alarm",
        options: { alarm: "alarm", fault: "fault", state: "state" },
      }),
      number: numberUpTo(64),
      name: NAME,
    },
  }),
  readFunction: field.choice({
    label: "Read with",
    icon: "exchange",
    default: "3",
    options: { "3": "function 3", "4": "function 4" },
    advanced: true,
  }),
  settleTime: field.integer({
    label: "Settle time",
    icon: "hourglass-half",
    default: 20,
    min: 0,
    max: 600,
    unit: "seconds",
    hint: "How long the analyzer may take to store a quarter hour that has ended.",
    advanced: true,
  }),
  driftLimit: field.integer({
    label: "Drift limit",
    icon: "clock-o",
    default: 300,
    min: 2,
    unit: "seconds",
    hint: "Quarter hours from a clock that is further off raise CLOCK_DRIFT.",
    advanced: true,
  }),
  runTimeout: field.integer({
    label: "Run limit",
    icon: "play",
    default: 3600,
    min: 1,
    max: 86_400,
    unit: "seconds",
    hint: "How long run follows a command of the analyzer.",
    advanced: true,
  }),
  statusCodes: field.table({
    label: "Status codes",
    icon: "check-square-o",
    hint: "A code of two characters goes before its letter. One not listed is invalid.",
    advanced: true,
    default: Object.entries(LETTERS).map(([code, quality]) => ({ code, quality })),
    columns: {
      code: field.text({
        label: "Code",
        required: true,
        pattern: { source: "^[!-~]{1,2}$", expected: "one or two characters" },
      }),
      quality: field.choice({
        label: "Quality",
        default: "good",
        options: Object.fromEntries(QUALITIES.map((quality) => [quality, quality])) as Record<Quality, string>,
        width: 2,
      }),
    },
  }),
};

export type JbusSettings = Settings<typeof JBUS_FIELDS>;
