/* The subscriptions and tariff periods of French electricity meters, by their codes (section 3.1, "entrée TIC"). */

export interface Subscription {
  readonly name: string;
  /** The indexes that the meter sends, in order, as they end a value's name. */
  readonly indexes: readonly string[];
}

export const BLEU_SUBSCRIPTIONS: ReadonlyMap<number, Subscription> = new Map([
  [0, { name: "Base", indexes: ["Base"] }],
  [1, { name: "HP/HC", indexes: ["Hc", "Hp"] }],
  [2, { name: "EJP", indexes: ["Hn", "Pm"] }],
  [3, { name: "Tempo", indexes: ["HcBleu", "HcBlanc", "HcRouge", "HpBleu", "HpBlanc", "HpRouge"] }],
]);

export const BLEU_PERIODS = [
  "Base",
  "HC",
  "HP",
  "HN",
  "PM",
  "HC Bleu",
  "HC Blanc",
  "HC Rouge",
  "HP Bleu",
  "HP Blanc",
  "HP Rouge",
];

/** By the whole byte: the season, then the time of day. */
export const JAUNE_PERIODS: ReadonlyMap<number, string> = new Map([
  [0x11, "HPE"],
  [0x12, "HCE"],
  [0x21, "HPH"],
  [0x22, "HCH"],
  [0x23, "P"],
  [0x44, "PM"],
]);

export const PME_PMI_SUBSCRIPTIONS = [
  "TJ MU",
  "TJ LU",
  "TJ LU-SD",
  "TJ LU-P",
  "TJ LU-PH",
  "TJ LU-CH",
  "TJ EJP",
  "TJ EJP-SD",
  "TJ EJP-PM",
  "TJ EJP-HH",
  "TV A5 BASE",
  "TV A8 BASE",
  "BT 4 SUP36",
  "BT 5 SUP36",
  "HTA 5",
  "HTA 8",
];

export const PME_PMI_PERIODS = ["P", "PM", "HH", "HP", "HC", "HPH", "HCH", "HPE", "HCE", "HPD", "HCD", "JA"];

export const EMERAUDE_SUBSCRIPTIONS: ReadonlyMap<number, Subscription> = new Map([
  [0x0a, { name: "TV A5 BASE", indexes: ["P", "Hph", "Hch", "Hpe", "Hce"] }],
  [0x0b, { name: "TV A8 BASE", indexes: ["P", "Hph", "Hch", "Hpd", "Hcd", "Hpe", "Hce", "Ja"] }],
  [0x10, { name: "TV A5 EJP", indexes: ["Pm", "Hh", "Hpe", "Hce"] }],
  [0x11, { name: "TV A8 EJP", indexes: ["Pm", "Hh", "Hd", "Hpe", "Hce", "Ja"] }],
  [0x12, { name: "TV A8 MOD", indexes: ["Pm", "Hm", "Dsm", "Scm"] }],
]);

export const EMERAUDE_PERIODS = [...PME_PMI_PERIODS, "HD", "HM", "DSM", "SCM"];
