import { field } from "../../runtime/fields";
import { MAX_DECIMALS } from "../common/angles";
import { MAX_ELEVATION_DECIMALS } from "./codec";
import { GRID_ACCURACY } from "./datum";
import { zones } from "./zones";

const LATLON = { system: ["latlon"] };
const SPCS = { system: ["spcs"] };
const SHIFTED = { datum: ["wgs84"] };

export const FIELDS = {
  system: field.choice({
    label: "Write as",
    icon: "font",
    default: "latlon",
    options: { latlon: "latitude and longitude", utm: "UTM", spcs: "State Plane (1927)" },
    hint: "All three are read, whatever is chosen here.",
  }),
  zone: field.text({
    label: "Zone",
    icon: "map-o",
    when: SPCS,
    placeholder: "code or name",
    pattern: { source: String.raw`^\d{3,4}$`, expected: "a four-digit State Plane code such as 3104" },
    hint: "If empty, the only zone that fits. msg.zone overrides it.",
    suggest: () => zones().map(({ code, name }) => ({ value: code, label: name })),
    override: true,
  }),
  zoneNotation: field.choice({
    label: "Zone as",
    icon: "tag",
    when: SPCS,
    default: "code",
    options: {
      code: "four digits: 4902",
      short: "short code: EC",
      "short-numeric": "short code, Wyoming by number: 02",
    },
  }),
  jurisdiction: field.choice({
    label: "State as",
    icon: "flag-o",
    when: SPCS,
    default: "alpha",
    options: { alpha: "letters: WY", numeric: "digits: 56" },
  }),
  notation: field.choice({
    label: "Angles in",
    icon: "compass",
    when: LATLON,
    default: "degrees",
    options: { degrees: "degrees", minutes: "degrees and minutes", seconds: "degrees, minutes and seconds" },
  }),
  hemisphere: field.choice({
    label: "Hemisphere",
    icon: "adjust",
    when: LATLON,
    default: "letters",
    options: { letters: "letters: 4012N,07500W", signs: "signs: +4012,-07500", none: "none, within the quadrant" },
  }),
  decimals: field.optionalNumber({
    label: "Decimals",
    icon: "arrows-h",
    integer: true,
    min: 0,
    max: MAX_DECIMALS,
    placeholder: "automatic",
    hint: "At most 3 for UTM and 2 for State Plane.",
  }),
  separator: field.choice({
    label: "Separator",
    icon: "ellipsis-h",
    default: "comma",
    options: { comma: "comma", blank: "blank", none: "none" },
  }),
  elevationUnit: field.choice({
    label: "Elevation in",
    icon: "arrows-v",
    default: "metres",
    options: { metres: "metres", feet: "US survey feet" },
    hint: "In the record. A position's alt is always in metres.",
  }),
  direction: field.choice({
    label: "Direction",
    icon: "exchange",
    advanced: true,
    default: "auto",
    options: { auto: "read a record, write a position", read: "only read records", write: "only write positions" },
    hint: "Settles text that is both, such as -14.27,-170.7.",
  }),
  datum: field.choice({
    label: "Positions on",
    icon: "globe",
    default: "wgs84",
    options: { wgs84: "WGS 84, shifted for State Plane", native: "the zone's own datum, with no shift" },
  }),
  gridFile: field.text({
    label: "Grid file",
    icon: "file-o",
    when: SHIFTED,
    advanced: true,
    placeholder: "path of an NTv2 or CTable V2 file",
    hint: "Improves the datum shift wherever it covers the point.",
  }),
  gridAccuracy: field.number({
    label: "Its accuracy",
    icon: "bullseye",
    when: SHIFTED,
    advanced: true,
    default: GRID_ACCURACY,
    min: 0,
    unit: "m",
    hint: "What the output states for a shift by the grid.",
  }),
  quadrant: field.choice({
    label: "Quadrant",
    icon: "th-large",
    advanced: true,
    default: "none",
    options: {
      none: "not agreed",
      NW: "north and west",
      NE: "north and east",
      SW: "south and west",
      SE: "south and east",
    },
    hint: "Where latitudes and longitudes with no hemisphere lie.",
  }),
  impliedPoint: field.flag({
    label: "Angles have no decimal point",
    when: LATLON,
    advanced: true,
    hint: "Its place follows from the angles' unit and the decimals.",
  }),
  elevationDecimals: field.optionalNumber({
    label: "Elevation to",
    icon: "arrows-v",
    advanced: true,
    integer: true,
    min: 0,
    max: MAX_ELEVATION_DECIMALS,
    unit: "decimals",
    placeholder: "up to 3",
  }),
  elevationSign: field.flag({ label: "Write + before an elevation", advanced: true }),
};
