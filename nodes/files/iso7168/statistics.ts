/* Annex D: the data types, worked out from the usable readings of one interval. */
import type { DataType } from "./model";

export interface Statistic {
  readonly dataType: DataType;
  /** As in the file: ten times the percentile. */
  readonly parameter: number | null;
  /** Whether the values are bearings in degrees. */
  readonly circular: boolean;
}

/** Raw readings weigh the same, and averages by their length. */
export interface Sample {
  readonly value: number;
  readonly weight: number;
}

const RADIANS = Math.PI / 180;

function mean(samples: readonly Sample[], of: (value: number) => number = Number): number {
  let [sum, weights] = [0, 0];
  for (const { value, weight } of samples) {
    sum += weight * of(value);
    weights += weight;
  }
  return sum / weights;
}

/** Of a sample, with n − 1, as ISO 3534-1 has it. */
function deviation(samples: readonly Sample[], of: (value: number) => number = Number): number {
  const count = samples.length;
  if (count < 2) return NaN;
  // Counting from the first value keeps rounding noise from giving equal values a spread.
  const origin = of((samples[0] as Sample).value);
  const centre = mean(samples, (value) => of(value) - origin);
  return Math.sqrt((mean(samples, (value) => (of(value) - origin - centre) ** 2) * count) / (count - 1));
}

function logarithm(value: number): number {
  return value > 0 ? Math.log(value) : NaN;
}

/** The nearest rank, which is always a value that was measured. */
function percentile(samples: readonly Sample[], permille: number): number {
  const sorted = Float64Array.from(samples, ({ value }) => value).sort();
  return sorted[Math.max(0, Math.ceil((permille * sorted.length) / 1000) - 1)] ?? NaN;
}

function ofBearings(dataType: DataType, samples: readonly Sample[]): number {
  const east = mean(samples, (value) => Math.sin(value * RADIANS));
  const north = mean(samples, (value) => Math.cos(value * RADIANS));
  const length = Math.hypot(east, north);
  // Winds that cancel out have no direction.
  if (dataType === "mean") return length < 1e-9 ? NaN : (Math.atan2(east, north) / RADIANS + 360) % 360;
  // Yamartino's estimate of the standard deviation.
  const spread = length > 1 - 1e-12 ? 0 : Math.sqrt(1 - length ** 2);
  return samples.length < 2 ? NaN : (Math.asin(spread) * (1 + (2 / Math.sqrt(3) - 1) * spread ** 3)) / RADIANS;
}

/** Gives NaN where the samples, of which there is at least one, have no such statistic. */
export function compute({ dataType, parameter, circular }: Statistic, samples: readonly Sample[]): number {
  if (circular) return ofBearings(dataType, samples);
  switch (dataType) {
    case "mean":
      return mean(samples);
    case "geometricMean":
      return Math.exp(mean(samples, logarithm));
    case "standardDeviation":
      return deviation(samples);
    case "geometricStandardDeviation":
      return Math.exp(deviation(samples, logarithm));
    case "maximum":
      return samples.reduce((most, { value }) => Math.max(most, value), -Infinity);
    case "minimum":
      return samples.reduce((least, { value }) => Math.min(least, value), Infinity);
    case "percentile":
      return percentile(samples, parameter ?? NaN);
    case "accumulation":
      return samples.reduce((sum, { value }) => sum + value, 0);
    case "formula":
      return NaN;
  }
}

/** The lower median, of at most about 10,000 evenly spread items, so that its cost has a bound. */
export function typical(count: number, item: (index: number) => number | undefined): number | undefined {
  const picked: number[] = [];
  for (let index = 0; index < count; index += Math.ceil(count / 10_000)) {
    const value = item(index);
    if (value !== undefined) picked.push(value);
  }
  return Float64Array.from(picked).sort()[(picked.length - 1) >> 1];
}
