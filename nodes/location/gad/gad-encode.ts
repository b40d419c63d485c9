import { codecNode } from "../../runtime/codec-node";
import { field } from "../../runtime/fields";
import { encodeWithWarnings } from "./codec";
import { DOUBLED_ORIENTATION } from "./settings";

export default codecNode({
  type: "gad-encode",
  family: "location",
  icon: "fieldstation-area.svg",
  input: "area or velocity",
  output: "GAD bytes",
  sample: '{"lat": 48.8583, "lon": 2.2945, "uncertainty": 50}',
  fields: {
    kind: field.choice({
      label: "Input is",
      icon: "map-marker",
      default: "auto",
      options: { auto: "an area or a velocity, by its fields", area: "an area", velocity: "a velocity" },
    }),
    format: field.choice({
      label: "Write as",
      icon: "font",
      default: "buffer",
      options: { buffer: "a Buffer", hex: "hex text", base64: "base64 text" },
    }),
    doubledOrientation: { ...DOUBLED_ORIENTATION, when: { kind: ["auto", "area"] } },
  },
  convert(input, { kind, format, doubledOrientation }) {
    const { bytes, warnings } = encodeWithWarnings(input, {
      kind: kind === "auto" ? undefined : kind,
      doubledOrientation,
    });
    return {
      value: format === "buffer" ? bytes : bytes.toString(format),
      extra: warnings.length > 0 ? { warnings } : undefined,
    };
  },
});
