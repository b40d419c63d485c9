/* The customer data output (TIC) of French electricity meters (section 3.1, "entrée TIC"). */
import { formatCode } from "../../core/bytes";
import { scale } from "../../core/values";
import { capitalise, reading, suffix, type FrameObject, type Reading } from "./model";
import { unknownCode, type Reader } from "./reader";
import * as tariffs from "./tariffs";

/** The greatest index that a meter shows, by the number of bytes in which it is sent. */
const GREATEST_INDEX = { 3: 9_999_999, 4: 999_999_999 };

/** Reads the fields of one meter into its object and that object's readings. */
class Fields {
  readonly #prefix: string;

  constructor(
    readonly reader: Reader,
    readonly object: FrameObject,
  ) {
    this.#prefix = `tic${suffix(object.socket, object.channel)}`;
  }

  add(...[name, ...rest]: Parameters<typeof reading>): Reading {
    const added = reading(this.#prefix + name, ...rest);
    this.object.readings.push(added);
    return added;
  }

  /** A code that has no name in the document shows as itself. */
  #label(name: string, code: number, label: string | undefined): void {
    this.add(name, label ?? formatCode(code), "", label === undefined ? "suspect" : "good");
  }

  subscription(code: number, name: string | undefined): void {
    this.object.subscriptionCode = code;
    if (name !== undefined) this.object.subscription = name;
    this.#label("Subscription", code, name);
  }

  period(code: number, name: string | undefined): void {
    this.object.periodCode = code;
    if (name !== undefined) this.object.period = name;
    this.#label("Period", code, name);
  }

  /** Looks up a subscription that decides how many indexes follow, and gives their names. */
  indexesOf(table: ReadonlyMap<number, tariffs.Subscription>, code: number): readonly string[] {
    const found = table.get(code);
    if (!found) throw unknownCode("TIC subscription", code, this.reader.offset - 1);
    this.subscription(code, found.name);
    return found.indexes;
  }

  energy(name: string, size: 3 | 4, unit: string): Reading {
    const value = this.reader.unsigned(size);
    return this.add(name, value, unit, value > GREATEST_INDEX[size] ? "suspect" : "good");
  }

  indexes(names: readonly string[], size: 3 | 4, unit: string): void {
    const { meter, checksum, subscriptionCode } = this.object;
    const index = { meter: [meter, checksum, subscriptionCode].join("/") };
    for (const name of names) this.energy(name, size, unit).index = index;
  }
}

function numbered(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `Index${index + 1}`);
}

function readBleu(fields: Fields): void {
  fields.object.checksum = fields.reader.byte();
  const tariff = fields.reader.byte();
  const names = fields.indexesOf(tariffs.BLEU_SUBSCRIPTIONS, tariff >> 5);
  fields.period(tariff & 0x1f, tariffs.BLEU_PERIODS[tariff & 0x1f]);
  fields.indexes(names, 4, "Wh");
}

/** The frame does not say which subscription it has, so the indexes go by number. */
function readJaune(fields: Fields): void {
  const tariff = fields.reader.byte();
  fields.period(tariff, tariffs.JAUNE_PERIODS.get(tariff));
  fields.object.seasonCode = tariff >> 4;
  fields.object.periodCode = tariff & 0x0f;
  fields.indexes(numbered(4), 3, "kWh");
}

const PME_PMI_ENERGIES = [
  ["ActiveEnergy", "kWh"],
  ["PositiveReactiveEnergy", "kvarh"],
  ["NegativeReactiveEnergy", "kvarh"],
] as const;

/** Only the indexes of the tariff period in force are sent. That period is in their names, since each has its own. */
function readPmePmi(fields: Fields): void {
  const subscription = fields.reader.byte();
  fields.subscription(subscription, tariffs.PME_PMI_SUBSCRIPTIONS[subscription]);
  const code = fields.reader.byte();
  const period = tariffs.PME_PMI_PERIODS[code];
  fields.period(code, period);
  const stem = period === undefined ? `Period${code}` : capitalise(period.toLowerCase());
  for (const [name, unit] of PME_PMI_ENERGIES) fields.indexes([stem + name], 3, unit);
  for (const [name, unit] of PME_PMI_ENERGIES) fields.energy(`${stem}Previous${name}`, 3, unit);
}

function readEmeraude(fields: Fields): void {
  const { reader } = fields;
  const names = fields.indexesOf(tariffs.EMERAUDE_SUBSCRIPTIONS, reader.byte());
  const period = reader.byte();
  fields.period(period, tariffs.EMERAUDE_PERIODS[period]);
  fields.add("ActivePower", reader.signed(2), "kW");
  fields.add("ReactivePower", reader.signed(2), "kvar");
  fields.indexes(names, 3, "kWh");
}

/** The period is the number of the supplier's index that is counting. It is text, as on every other meter. */
function readLinky(fields: Fields, names: readonly string[]): void {
  fields.object.checksum = fields.reader.byte();
  const period = fields.reader.byte() & 0x1f;
  fields.period(period, String(period));
  fields.indexes(names, 4, "Wh");
}

/** The document has these indexes in kWh. They are in Wh, as in the vendor's decoder. */
function readSaphir(fields: Fields): void {
  const { reader, object } = fields;
  object.checksum = reader.byte();
  object.period = reader.slice(3).toString("latin1").replaceAll("\0", " ").trim();
  fields.add("Period", object.period);
  fields.add("TanPhi", scale(reader.signed(2), -2));
  fields.indexes(numbered(8), 4, "Wh");
}

/** By the high half of the meter's code. */
const METER_NAMES = [undefined, "Bleu", "Jaune", "PME-PMI", "Emeraude", "Linky", "Saphir"];

const LAYOUTS: ReadonlyMap<number, (fields: Fields) => void> = new Map([
  [0x10, readBleu],
  [0x20, readJaune],
  [0x30, readPmePmi],
  [0x40, readEmeraude],
  [0x50, (fields) => readLinky(fields, ["ConsumedEnergy"])],
  [0x51, (fields) => readLinky(fields, ["ConsumedEnergy", "InjectedEnergy"])],
  [0x60, readSaphir],
]);

const FAULTS: ReadonlyMap<number, string> = new Map([
  [0x00, "no meter detected"],
  [0x0e, "garbled data"],
  [0x0f, "unknown meter"],
  [0x4e, "meter version 2.4 has no usable data"],
]);

/** Subtypes 8 to 15 of every meter are faults, and carry no data. */
const FAULT_BIT = 0x08;

export function readTic(reader: Reader, object: FrameObject): void {
  const code = reader.byte();
  const layout = LAYOUTS.get(code);
  const fault = FAULTS.get(code) ?? (code & FAULT_BIT ? "labels not understood" : undefined);
  if (!layout && !fault) throw unknownCode("TIC meter", code, reader.offset - 1);

  const fields = new Fields(reader, object);
  const meter = METER_NAMES[code >> 4];
  object.meterCode = code;
  if (meter) {
    object.meter = meter;
    fields.add("Meter", meter);
  }
  fields.add("Status", fault ?? "ok");
  if (layout) {
    layout(fields);
  } else {
    object.fault = fault;
    fields.add("", null, "", "faulty").code = formatCode(code);
  }
}
