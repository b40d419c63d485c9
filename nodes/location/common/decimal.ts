import { FieldstationError, show } from "../../core/errors";

/** Reads signed decimal digits that a parser has matched. So many that they overflow are an error. */
export function readDecimal(text: string): number {
  const value = Number(text);
  if (Number.isFinite(value)) return value + 0;
  throw new FieldstationError("OUT_OF_RANGE", `${show(text)} is too large for a coordinate`);
}

/** The shortest digits that stand for a number, never with an exponent: 0.0000001 for 1e-7. */
export function writeDecimal(value: number): string {
  const [mantissa = "", exponent] = String(Math.abs(value)).split("e");
  const sign = value < 0 ? "-" : "";
  if (exponent === undefined) return sign + mantissa;
  const digits = mantissa.replace(".", "");
  const power = Number(exponent);
  return sign + (power < 0 ? `0.${"0".repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, "0"));
}

export function writeSigned(value: number): string {
  return (value < 0 ? "" : "+") + writeDecimal(value);
}
