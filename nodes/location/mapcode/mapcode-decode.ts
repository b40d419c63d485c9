import { codecNode } from "../../runtime/codec-node";
import { decodeCell } from "./decode";
import { checkTerritory, territoryField } from "./settings";

export default codecNode({
  type: "mapcode-decode",
  family: "location",
  icon: "fieldstation-pin.svg",
  input: "mapcode",
  output: "position",
  sample: "NLD 49.4V",
  fields: {
    territory: territoryField("none", "For a code with no territory, or an ambiguous one like AR."),
  },
  check: checkTerritory,
  // The decoder refuses what is not text.
  convert: (input, settings) => ({ value: decodeCell(input as string, settings) }),
});
