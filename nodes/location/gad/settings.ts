import { field } from "../../runtime/fields";

export const DOUBLED_ORIENTATION = field.flag({
  label: "Orientation is in steps of 2°",
  hint: "The standard has whole degrees, but some networks double it.",
});
