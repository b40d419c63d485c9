import { FieldstationError, show } from "../../core/errors";
import { readNumber } from "../../core/values";

/** Each quantity and its unit. A quantity has one unit, so that a series in a chart never changes its scale. */
export const UNITS = {
  batteryVoltage: "V",
  batteryLow: "",
  latitude: "°",
  longitude: "°",
  altitude: "m",
  resetSource: "",
  temperature: "°C",
  deltaTemperature: "°C",
  humidity: "%",
  airPressure: "hPa",
  absolutePressure: "Pa",
  gaugePressure: "Pa",
  illuminance: "lx",
  irradiance: "W/m²",
  rain: "mm",
  windSpeed: "m/s",
  windDirection: "°",
  windAverageSpeed: "m/s",
  windAverageDirection: "°",
  windGustSpeed: "m/s",
  windGustDirection: "°",
  conductivity: "µS/cm",
  conductivityMillisiemens: "mS/cm",
  conductivitySiemens: "S/cm",
  specificConductivity: "µS/cm",
  specificConductivityMillisiemens: "mS/cm",
  concentration: "µg/L",
  level: "m",
  depth: "cm",
  permittivity: "",
  waterContent: "%",
  smt100Raw: "",
  radioactivity: "Bq/m³",
  voltage: "V",
  accelerationX: "g",
  accelerationY: "g",
  accelerationZ: "g",
  heater: "",
  digitalInput: "",
  analogInput: "V",
  soilMoisture: "cbar",
  soilTemperature: "°C",
  soilFrequency: "Hz",
} as const;

export type Quantity = keyof typeof UNITS;

/** These always have a depth or an input number after them, so no other quantity can run into one. */
const NUMBERED: readonly string[] = ["digitalInput", "analogInput", "soilMoisture", "soilTemperature", "soilFrequency"];
const PLAIN = Object.keys(UNITS).filter((quantity) => !NUMBERED.includes(quantity));

export const LAST_CHANNEL = 15;

export interface ChannelName {
  readonly channel: number;
  /** Any words that start with a letter. They are joined in camelCase. */
  readonly name: string;
}

const upperFirst = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
const lowerFirst = (word: string): string => word.charAt(0).toLowerCase() + word.slice(1);
const join = (prefix: string, name: string): string => (prefix === "" ? name : prefix + upperFirst(name));

function camelCase(text: string): string {
  const words = text.normalize().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const [first = "", ...rest] = words.map((word) => (word === word.toUpperCase() ? word.toLowerCase() : word));
  if (/^\p{L}/u.test(first)) return lowerFirst(first) + rest.map(upperFirst).join("");
  throw new FieldstationError("INVALID_SETTING", `A channel's name must start with a letter, but is ${show(text)}`);
}

/** A name that both prefixes can give: `battery` and none both give `batteryVoltage`. */
function clash(one: string, other: string): string | undefined {
  if (!one.startsWith(other) && !other.startsWith(one)) return undefined;
  const names = new Set(PLAIN.map((quantity) => join(one, quantity)));
  return PLAIN.map((quantity) => join(other, quantity)).find((name) => names.has(name));
}

/** Names the values of one node: `batteryVoltage` on channel 0, `ch1Temperature` or `airTemperature` on another. */
export class Names {
  readonly #prefixes = Array.from({ length: LAST_CHANNEL + 1 }, (_, channel) => (channel === 0 ? "" : `ch${channel}`));
  /** Text that is built anew for each frame is slow to use as a key. */
  readonly #known: (Map<Quantity, string> | undefined)[] = [];

  /** Where two rows name one channel, the later holds. */
  constructor(rows: readonly ChannelName[] = []) {
    for (const { channel, name } of rows) {
      this.#prefixes[readNumber(channel, "A channel", { min: 0, max: LAST_CHANNEL, integer: true })] = camelCase(name);
    }
    for (const { channel } of rows) this.#checkApart(channel);
  }

  of(channel: number, quantity: Quantity): string {
    const known = (this.#known[channel] ??= new Map<Quantity, string>());
    let name = known.get(quantity);
    if (name === undefined) known.set(quantity, (name = join(this.#prefixes[channel] ?? "", quantity)));
    return name;
  }

  #checkApart(channel: number): void {
    const mine = this.#prefixes[channel] ?? "";
    this.#prefixes.forEach((theirs, other) => {
      const name = other === channel ? undefined : clash(mine, theirs);
      if (name === undefined) return;
      throw new FieldstationError(
        "INVALID_SETTING",
        `Channels ${channel} and ${other} could both give a value named ${name}: rename channel ${channel}`,
      );
    });
  }
}
