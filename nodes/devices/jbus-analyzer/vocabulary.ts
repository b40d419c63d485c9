import type { Reading } from "../../bus/polling/driver";
import { FieldstationError } from "../../core/errors";
import { isUsable, type Quality } from "../../core/observation";
import { isoTime } from "../../core/time";
import { numbered, refuseRepeats, type Named } from "../common/named";
import { AREA, MEASURES, PARAMETERS, QUARTER_HOUR, STANDARD_FAULTS, type Slot, type Span } from "./map";
import type { JbusSettings } from "./settings";

/** The alarms, the faults or the states. */
export interface BitField {
  readonly kind: "alarm" | "fault" | "state";
  readonly span: Span;
  readonly names: ReadonlyMap<number, string>;
}

function bitField(kind: BitField["kind"], { bits }: JbusSettings): BitField {
  const span = AREA[`${kind}s`];
  const rows = bits.filter((row) => row.kind === kind).map(({ number, name }) => [number, name] as const);
  const numbers = rows.map(([number]) => number);
  refuseRepeats(`The ${kind} number`, numbers);
  const stray = numbers.find((number) => number > 16 * span.words);
  if (stray !== undefined) {
    throw new FieldstationError("INVALID_SETTING", `There is no ${kind} ${stray}: they go up to ${16 * span.words}`);
  }
  const standard = kind === "fault" ? STANDARD_FAULTS.map((name, index) => [index + 1, name] as const) : [];
  return { kind, span, names: new Map([...standard, ...rows]) };
}

/** What the user has selected, and the names, units and qualities that the user gives to it. */
export class Vocabulary {
  readonly measures: readonly Named[];
  /** Whether the measures are the user's choice, and not simply all slots. */
  readonly chosen: boolean;
  readonly parameters: readonly Named[];
  readonly bitFields: readonly BitField[];
  readonly #qualities: ReadonlyMap<string, Quality>;

  constructor(settings: JbusSettings) {
    const { measures, parameters, statusCodes, bits } = settings;
    const wanted = { alarm: settings.readAlarms, fault: settings.readFaults, state: settings.readStates };
    this.chosen = measures.length > 0;
    this.measures = this.chosen ? measures : numbered("measure", MEASURES);
    const allParameters = parameters.length > 0 ? parameters : numbered("parameter", PARAMETERS);
    this.parameters = settings.readParameters ? allParameters : [];
    this.bitFields = (["alarm", "fault", "state"] as const)
      .filter((kind) => wanted[kind] || bits.some((row) => row.kind === kind))
      .map((kind) => bitField(kind, settings));
    this.#qualities = new Map(statusCodes.map(({ code, quality }) => [code, quality]));

    const numbers = (rows: readonly Named[]): number[] => rows.map(({ number }) => number);
    const codes = statusCodes.map(({ code }) => code);
    refuseRepeats("The measure number", numbers(this.measures));
    refuseRepeats("The parameter number", numbers(this.parameters));
    refuseRepeats("The status code", codes);
    refuseRepeats("The name", [
      ...[...this.measures, ...this.parameters].map(({ name }) => name),
      ...this.bitFields.flatMap(({ kind, names }) => [`${kind}s`, ...names.values()]),
      ...(settings.readClock ? ["clock", "clockDrift"] : []),
    ]);
  }

  /** Any measure, selected or not. */
  measure(number: number): Named {
    return this.measures.find((row) => row.number === number) ?? { number, name: `measure${number}`, unit: "" };
  }

  reading({ name, unit }: Named, slot: Slot | undefined): Reading {
    if (!slot) return { name, unit, value: null, quality: "missing" };
    const { code, value } = slot;
    const quality = this.#qualities.get(code) ?? this.#qualities.get(code.charAt(0)) ?? "invalid";
    // The float beside a code for "missing" is a filler, and no measurement.
    if (quality === "missing") return { name, unit, value: null, quality, code };
    return { name, unit, value, quality: value === null && isUsable(quality) ? "invalid" : quality, code };
  }

  quarterHour(measure: Named, slot: Slot | undefined, end: number): Reading & { readonly time: string } {
    return { ...this.reading(measure, slot), start: isoTime(end - QUARTER_HOUR), time: isoTime(end) };
  }
}
