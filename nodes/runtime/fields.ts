/*
 * A node's settings are one table of fields. The running node, its dialog and the dialog's validators all come from
 * that table, so they cannot disagree. This file also runs in the editor, and so imports nothing that needs Node.js.
 */
import { FieldstationError, messageOf, show } from "../core/errors";
import { isList, isRecord, readNumber, type Range } from "../core/values";

export interface Suggestion {
  readonly value: string;
  readonly label?: string;
}

interface Common {
  readonly label: string;
  /** A Font Awesome 4 name without `fa-`, shown before the label. */
  readonly icon?: string;
  /** One short line under the field. */
  readonly hint?: string;
  /** Shows the field only while each named setting holds one of the listed values. */
  readonly when?: Readonly<Record<string, readonly (string | boolean)[]>>;
  /** Folds a rare setting away. */
  readonly advanced?: boolean;
  /** Lets the message property of the same name override the setting. */
  readonly override?: boolean;
  /** As a table's column, its share of the width. The default is 1. */
  readonly width?: number;
}

export interface TextField extends Common {
  readonly kind: "text";
  readonly default: string;
  readonly placeholder?: string;
  /** Refuses empty text. It is meant for a table's columns, and for a field that `when` ties to a mode. */
  readonly required?: boolean;
  /** The source of a regular expression that text must match, and what to call such text in an error. */
  readonly pattern?: { readonly source: string; readonly expected: string };
  readonly multiline?: boolean;
  /** Makes the field a pick list that also takes typed text. */
  readonly suggest?: () => readonly Suggestion[] | Promise<readonly Suggestion[]>;
}

export interface NumberField<Default extends number | undefined = number | undefined> extends Common, Range {
  readonly kind: "number";
  /** Undefined lets the user leave the field empty. */
  readonly default: Default;
  readonly unit?: string;
  readonly placeholder?: string;
}

export interface FlagField extends Common {
  readonly kind: "flag";
  readonly default: boolean;
}

export interface ChoiceField<Option extends string = string> extends Common {
  readonly kind: "choice";
  readonly default: Option;
  /** The label of each value. */
  readonly options: Readonly<Record<Option, string>>;
}

export interface PropertyField extends Common {
  readonly kind: "property";
  readonly default: string;
}

export interface ConfigField extends Common {
  readonly kind: "config";
  readonly default: "";
  /** The type of config node that the setting names. */
  readonly type: string;
}

export type Column = TextField | NumberField | FlagField | ChoiceField;
export type Columns = Readonly<Record<string, Column>>;

export interface TableField<C extends Columns = Columns> extends Common {
  readonly kind: "table";
  readonly default: readonly Readonly<Record<string, unknown>>[];
  readonly columns: C;
}

export type Field = Column | PropertyField | ConfigField | TableField;
export type Fields = Readonly<Record<string, Field>>;

type ValueOf<F extends Field> =
  F extends TableField<infer C>
    ? readonly Settings<C>[]
    : F extends NumberField<infer Default>
      ? number | Default
      : F extends ChoiceField<infer Option>
        ? Option
        : F extends FlagField
          ? boolean
          : string;

/** The checked values of a table of fields. */
export type Settings<F extends Fields> = { readonly [Name in keyof F]: ValueOf<F[Name]> };

type Spec<F extends Field> = Omit<F, "kind">;
type OptionalDefault<F extends Field> = Omit<F, "kind" | "default"> & Partial<Pick<F, "default">>;

export const field = {
  text: (spec: OptionalDefault<TextField>): TextField => ({ kind: "text", default: "", ...spec }),
  number: (spec: Spec<NumberField<number>>): NumberField<number> => ({ kind: "number", ...spec }),
  integer: (spec: Spec<NumberField<number>>): NumberField<number> => ({ kind: "number", integer: true, ...spec }),
  optionalNumber: (spec: Omit<NumberField, "kind" | "default">): NumberField<undefined> => ({
    kind: "number",
    default: undefined,
    ...spec,
  }),
  flag: (spec: OptionalDefault<FlagField>): FlagField => ({ kind: "flag", default: false, ...spec }),
  choice: <const Option extends string>(
    spec: Common & { readonly options: Readonly<Record<Option, string>>; readonly default: NoInfer<Option> },
  ): ChoiceField<Option> => ({ kind: "choice", ...spec }),
  property: (spec: Spec<PropertyField>): PropertyField => ({ kind: "property", ...spec }),
  config: (spec: Omit<ConfigField, "kind" | "default">): ConfigField => ({ kind: "config", default: "", ...spec }),
  table: <C extends Columns>(spec: OptionalDefault<TableField<C>>): TableField<C> => ({
    kind: "table",
    default: [],
    ...spec,
  }),
};

export function isEnvReference(value: unknown): value is string {
  return typeof value === "string" && /^\$\{[^}]+\}$/.test(value);
}

function refuse(spec: Field, expected: string, raw: unknown): never {
  throw new FieldstationError("INVALID_SETTING", `${spec.label} must be ${expected}, but is ${show(raw)}`);
}

function readText(spec: TextField | PropertyField | ConfigField, raw: unknown): string {
  if (typeof raw !== "string" && typeof raw !== "number") refuse(spec, "text", raw);
  const text = String(raw).trim();
  if (spec.kind !== "text") return text;
  if (text === "" && spec.required) throw new FieldstationError("INVALID_SETTING", `${spec.label} must be filled in`);
  if (text !== "" && spec.pattern && !new RegExp(spec.pattern.source, "u").test(text)) {
    refuse(spec, spec.pattern.expected, raw);
  }
  return text;
}

function readFlag(spec: FlagField, raw: unknown): boolean {
  if (raw === true || raw === "true" || raw === 1 || raw === "1") return true;
  if (raw === false || raw === "false" || raw === 0 || raw === "0") return false;
  return refuse(spec, "true or false", raw);
}

function readChoice(spec: ChoiceField, raw: unknown): string {
  const options = Object.keys(spec.options);
  const wanted = typeof raw === "string" || typeof raw === "number" ? String(raw).trim() : undefined;
  const found =
    options.find((option) => option === wanted) ??
    options.find((option) => option.toLowerCase() === wanted?.toLowerCase());
  return found ?? refuse(spec, `one of ${options.join(", ")}`, raw);
}

interface ReadOptions {
  /** A dialog allows `${NAME}`, since it cannot know the value. A running node has it put in, unless it is not set. */
  readonly variables?: "allow";
}

function readTable(spec: TableField, raw: unknown, options: ReadOptions): unknown[] {
  // A whole table can come from an environment variable, as JSON.
  const rows: unknown = typeof raw === "string" && raw.startsWith("[") ? JSON.parse(raw) : raw;
  if (!isList(rows)) refuse(spec, "a list of rows", raw);
  return rows.map((row, index) => {
    if (!isRecord(row)) refuse(spec, "a list of rows", row);
    try {
      return readSettings(spec.columns, row, options);
    } catch (error) {
      throw new FieldstationError("INVALID_SETTING", `${spec.label}, row ${index + 1}: ${messageOf(error)}`);
    }
  });
}

/** Checks one setting. One that is absent or empty takes its default. */
export function readField(spec: Field, given: unknown, options: ReadOptions = {}): unknown {
  if (isEnvReference(given)) {
    if (options.variables) return given;
    throw new FieldstationError("INVALID_SETTING", `${spec.label} is ${given}, but that variable is not set`);
  }
  const raw = given === undefined || given === null || given === "" ? spec.default : given;
  switch (spec.kind) {
    case "number":
      return raw === undefined ? undefined : readNumber(raw, spec.label, spec);
    case "flag":
      return readFlag(spec, raw);
    case "choice":
      return readChoice(spec, raw);
    case "table":
      return readTable(spec, raw, options);
    default:
      return readText(spec, raw);
  }
}

/** Whether a field's `when` holds, given a way to get the other settings. A variable could hold anything. */
export function applies(spec: Field, valueOf: (name: string) => unknown): boolean {
  return Object.entries(spec.when ?? {}).every(([name, values]) => {
    const value = valueOf(name);
    return isEnvReference(value) || values.includes(value as string);
  });
}

/** Checks a saved configuration, once, when the node starts. */
export function readSettings<F extends Fields>(
  fields: F,
  config: Readonly<Record<string, unknown>>,
  options: ReadOptions = {},
): Settings<F> {
  const settings: Record<string, unknown> = {};
  const faults: { name: string; spec: Field; error: unknown }[] = [];
  for (const [name, spec] of Object.entries(fields)) {
    try {
      settings[name] = readField(spec, config[name], options);
    } catch (error) {
      settings[name] = spec.default;
      faults.push({ name, spec, error });
    }
  }
  // A field that the dialog hides is one that the user cannot correct, and that the node does not use.
  const fault = faults.find(({ spec }) => applies(spec, (name) => settings[name]));
  if (fault) throw new FieldstationError("INVALID_SETTING", messageOf(fault.error), { setting: fault.name });
  return settings as Settings<F>;
}

/** Makes the function that gives the settings for one message, with that message's overrides. */
export function overrider<F extends Fields>(
  fields: F,
  settings: Settings<F>,
): (msg: Readonly<Record<string, unknown>>) => Settings<F> {
  const open = Object.entries(fields).filter(([, spec]) => spec.override);
  return (msg) => {
    let result = settings;
    for (const [name, spec] of open) {
      const given = msg[name];
      if (given === undefined || given === null || given === "") continue;
      try {
        result = { ...result, [name]: readField({ ...spec, label: `msg.${name}` }, given) };
      } catch (error) {
        throw new FieldstationError("INVALID_INPUT", messageOf(error), { setting: name });
      }
    }
    return result;
  };
}
