import { timeZoneNames } from "../core/time-zone";
import { field, type TextField } from "./fields";

export const PROPERTY = field.property({ label: "Input", icon: "sign-in", default: "payload" });

export const TARGET = field.property({ label: "Output", icon: "sign-out", default: "payload" });

export const OUTPUT = field.choice({
  label: "Send",
  icon: "sign-out",
  default: "combined",
  options: { combined: "one message with all values", split: "one message per value" },
});

export const ENCODING = field.choice({
  label: "Text is",
  icon: "font",
  default: "auto",
  options: { auto: "hex or base64, by its content", hex: "hex", base64: "base64" },
  advanced: true,
});

/** The value goes to `new TimeZone()`, which checks it. */
export function timeZoneField(hint: string): TextField {
  return field.text({
    label: "Time zone",
    icon: "globe",
    default: "UTC",
    hint,
    suggest: () => timeZoneNames().map((value) => ({ value })),
  });
}
