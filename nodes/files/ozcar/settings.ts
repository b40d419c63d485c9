import { QUALITIES, type Quality } from "../../core/observation";
import { field } from "../../runtime/fields";

/** The columns of the table that ties a producer's flags to qualities, which the reader and the writer both have. */
export const FLAG_COLUMNS = {
  flag: field.text({ label: "Flag", required: true, pattern: { source: "^[^;|]+$", expected: "text with no ; or |" } }),
  quality: field.choice({
    label: "Quality",
    default: "good",
    options: Object.fromEntries(QUALITIES.map((quality) => [quality, quality])) as Record<Quality, string>,
  }),
};
