import { field } from "../../../runtime/fields";

export const DOSSENA_FIELDS = {
  wordOrder: field.choice({
    label: "Word order",
    icon: "sort",
    default: "ABCD",
    options: {
      ABCD: "ABCD: high word first",
      CDAB: "CDAB: low word first",
      DCBA: "DCBA: low byte first",
      BADC: "BADC: bytes of each word swapped",
    },
    hint: "Each poll checks this, and an error names the right one.",
    advanced: true,
  }),
  writeFunction: field.choice({
    label: "Write by",
    icon: "pencil",
    default: "enron",
    options: { enron: "function 6, Enron form", standard: "function 6, standard form", multiple: "function 16" },
    hint: "A gateway may pass only the standard forms.",
    advanced: true,
  }),
};
