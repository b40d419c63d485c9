import { countPoints } from "../../core/position";
import { codecNode } from "../../runtime/codec-node";
import { ENCODING } from "../../runtime/common-fields";
import { field } from "../../runtime/fields";
import { decode } from "./codec";
import { DOUBLED_ORIENTATION } from "./settings";

const FOR_AREAS = { kind: ["area"] };

export default codecNode({
  type: "gad-decode",
  family: "location",
  icon: "fieldstation-area.svg",
  input: "GAD bytes",
  output: "area or velocity",
  sample: "30 45 7C 25 01 A1 B5 28 1E 2D 44",
  fields: {
    kind: field.choice({
      label: "Bytes are",
      icon: "map-marker",
      default: "area",
      options: { area: "an area", velocity: "a velocity" },
    }),
    doubledOrientation: { ...DOUBLED_ORIENTATION, when: FOR_AREAS },
    outline: field.flag({ label: "Add the outline as GeoJSON", default: true, when: FOR_AREAS }),
    polygonSide: field.choice({
      label: "Polygon is",
      icon: "repeat",
      default: "right",
      options: { right: "on the right of its lines", smaller: "the smaller side of its lines" },
      hint: "By the standard, anticlockwise points mean the rest of the Earth.",
      when: FOR_AREAS,
      advanced: true,
    }),
    encoding: ENCODING,
  },
  isWhole: ([first]) => typeof first === "number",
  convert(input, settings) {
    const value = decode(input, settings);
    return { value, size: "geojson" in value && value.geojson ? countPoints(value.geojson) : 0 };
  },
});
