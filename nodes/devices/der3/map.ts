import { UNIT_IDS, type RegisterMap } from "../common/dossena/map";

/** Dossena's own functions. The document prints them as 82 and 84, in decimal. */
export const CONTROL = { reset: 0x52, test: 0x54 } as const;

/** Table 2. */
export const DER3: RegisterMap = {
  type: "der3",
  identifier: 3,
  quantities: [
    { address: 67, name: "residualCurrent", unit: "mA" },
    { address: 71, name: "maxTripCurrent", unit: "mA" },
    { address: 1, name: "tripThreshold", unit: "mA", setting: { min: 1 } },
    { address: 3, name: "tripDelay", unit: "ms", setting: { min: 0 } },
    { address: 5, name: "alarmRelayMode", labels: ["DCA", "ALA"], setting: { min: 0 } },
    { address: 7, name: "tripRelayLogic", labels: ["NdE", "NE"], setting: { min: 0 } },
    { address: 9, name: "resetMode", labels: ["auto", "manual"], setting: { min: 0 } },
    { address: 11, name: "alarmThreshold", unit: "%", setting: { min: 0, max: 100 } },
    { address: 13, name: "hysteresis", unit: "%", setting: { min: 0, max: 100 } },
    { address: 15, name: "ctRatio", symbol: "KCT", setting: { min: 1 } },
    { address: 17, name: "nodeNumber", setting: UNIT_IDS },
  ],
  alarms: {
    address: 65,
    bits: { toroidFault: 0, overheated: 1, alarmRelay: 2, tripped: 3, tripCoilOpen: 4, testFailed: 6, anyAlarm: 15 },
  },
  nodeNumber: 17,
  blocks: [
    { address: 1, count: 18 },
    {
      address: 65,
      count: 8,
      parts: [
        { address: 65, count: 4 },
        { address: 71, count: 2 },
      ],
    },
  ],
  writeOffset: 0,
};
