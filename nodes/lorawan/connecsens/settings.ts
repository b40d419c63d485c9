import { FieldstationError } from "../../core/errors";
import { field, type Settings } from "../../runtime/fields";
import { readDevEui } from "../common/metadata";
import type { Setup } from "./collector";
import { LAST_CHANNEL, Names, type ChannelName } from "./names";
import { sensorTypesByHash } from "./sensor-types";

export const FIELDS = {
  channels: field.table({
    label: "Channel names",
    icon: "list",
    hint: "Naming channel 1 “air” turns ch1Temperature into airTemperature.",
    columns: {
      channel: field.integer({ label: "Channel", default: 1, min: 0, max: LAST_CHANNEL }),
      name: field.text({
        label: "Name",
        required: true,
        pattern: { source: "^\\p{L}", expected: "text that starts with a letter" },
        width: 2,
      }),
      devEui: field.text({
        label: "DevEUI",
        placeholder: "all devices",
        pattern: { source: "^[0-9A-Fa-f]{2}([ :\\-]?[0-9A-Fa-f]{2}){7}$", expected: "16 hex digits" },
        width: 2.5,
      }),
    },
  }),
  sensorTypes: field.table({
    label: "Sensor types",
    icon: "tags",
    hint: "Besides the firmware's own. With no hash, spell the name exactly as the node does.",
    advanced: true,
    columns: {
      name: field.text({ label: "Name", required: true, width: 2 }),
      hash: field.text({
        label: "Hash",
        placeholder: "from the name",
        pattern: { source: "^[0-9A-Fa-f]{8}$", expected: "8 hex digits" },
      }),
    },
  }),
};

/** Gives the function that finds a device's setup. A name for one device holds over a name for all. */
export function setupByDevice(settings: Settings<typeof FIELDS>): (devEui: string | undefined) => Setup {
  const rowsOf = new Map<string | undefined, ChannelName[]>();
  for (const row of settings.channels) {
    const devEui = readDevEui(row.devEui);
    const rows = rowsOf.get(devEui) ?? [];
    if (rows.some(({ channel }) => channel === row.channel)) {
      throw new FieldstationError(
        "INVALID_SETTING",
        `Channel ${row.channel} of ${devEui ?? "all devices"} is named twice`,
      );
    }
    rowsOf.set(devEui, [...rows, row]);
  }
  const sensorTypes = sensorTypesByHash(settings.sensorTypes);
  const forAll = rowsOf.get(undefined) ?? [];
  const setup = (rows: ChannelName[]): Setup => ({ names: new Names([...forAll, ...rows]), sensorTypes });
  const common = setup([]);
  const setups = new Map([...rowsOf].map(([devEui, rows]) => [devEui, setup(rows)]));
  return (devEui) => setups.get(devEui) ?? common;
}
