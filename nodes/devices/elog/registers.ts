/* Reads the measures from the logger's registers (3.2.3). */
import { readRegisters } from "../../bus/modbus/queries";
import type { Reading } from "../../bus/polling/driver";
import type { Unit } from "../../bus/unit";
import { FieldstationError } from "../../core/errors";
import { isoTime } from "../../core/time";
import { scale, shortestFloat32 } from "../../core/values";
import { ADDRESS, FACTORY_ERROR_VALUES, FLOATS_PER_READ, MEASURES, WORD_ORDERS, decodeFloat } from "./map";
import { isErrorValue, measureReading, type Measure, type Sample } from "./measures";
import type { ElogSettings } from "./settings";

/** Nothing is measured this finely. A round number falls below it when its bytes are taken in the wrong order. */
const SMALLEST_NORMAL = 2 ** -126;

function floatSample(bytes: Buffer, { number }: Measure, settings: ElogSettings): Sample {
  const { wordOrder } = settings;
  const value = decodeFloat(bytes, wordOrder);
  if (isErrorValue(value, settings)) return "faulty";
  const errorOrder = WORD_ORDERS.find((order) => decodeFloat(bytes, order) === FACTORY_ERROR_VALUES.floatErrorValue);
  if (errorOrder || (value !== 0 && Math.abs(value) < SMALLEST_NORMAL)) {
    const advice = errorOrder
      ? `It is the error value in ${errorOrder}: set the word order to that`
      : "Set the word order to match the logger's inversion of floats";
    throw new FieldstationError("WORD_ORDER", `Measure ${number} makes no sense in the order ${wordOrder}. ${advice}`);
  }
  return Number.isFinite(value) ? shortestFloat32(value) : "invalid";
}

function integerSample(bytes: Buffer, { decimals }: Measure, settings: ElogSettings): Sample {
  const raw = bytes.readInt16BE();
  return raw === settings.integerErrorValue ? "faulty" : scale(raw, -(decimals ?? settings.decimals));
}

const FORMATS = {
  float: { address: ADDRESS.floats, words: 2, limit: FLOATS_PER_READ, sample: floatSample },
  integer: { address: ADDRESS.integers, words: 1, limit: MEASURES, sample: integerSample },
};

/** Covers the measures with the fewest runs of at most `limit`. */
function planRuns(measures: readonly Measure[], limit: number): { first: number; count: number }[] {
  const runs: { first: number; count: number }[] = [];
  for (const { number } of measures.toSorted((a, b) => a.number - b.number)) {
    const last = runs.at(-1);
    if (last && number < last.first + limit) last.count = number - last.first + 1;
    else runs.push({ first: number, count: 1 });
  }
  return runs;
}

export function readCode({ readFunction }: ElogSettings): 3 | 4 {
  return readFunction === "3" ? 3 : 4;
}

/** Makes the function that fetches the measures. It gives their decoder, to be called once the unit is known. */
export function measureReader(
  measures: readonly Measure[],
  settings: ElogSettings,
): (unit: Unit) => Promise<() => Reading[]> {
  const { address, words, limit, sample } = FORMATS[settings.format];
  const size = 2 * words;
  const reads = planRuns(measures, limit).map(({ first, count }) => ({
    offset: size * (first - 1),
    query: readRegisters(readCode(settings), address + words * (first - 1), words * count),
  }));
  return async (unit) => {
    const image = Buffer.alloc(size * MEASURES);
    for (const { offset, query } of reads) image.set(await unit.ask(query), offset);
    const time = isoTime(Date.now());
    return () =>
      measures.map((measure) => {
        const bytes = image.subarray(size * (measure.number - 1), size * measure.number);
        return measureReading(measure, sample(bytes, measure, settings), time);
      });
  };
}
