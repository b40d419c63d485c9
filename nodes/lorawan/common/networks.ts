/*
 * Where each network server puts things in its messages. A reader only picks the fields out, and gives undefined for
 * another server's message; envelope.ts checks their values.
 */
import { isList, isRecord } from "../../core/values";
import { fromMegahertz, isGiven, part, parts, spreadingFactorIn, text, toEui, type Json } from "./metadata";

export type Network =
  "tts" | "chirpstack-v3" | "chirpstack-v4" | "thingpark" | "live-objects" | "loriot" | "helium" | "aws";

/** Why a message has no frame to decode. */
export type EventReason =
  | "join"
  | "acknowledgement"
  | "status"
  | "downlink event"
  | "gateway report"
  | "other event"
  | "port 0"
  | "no payload"
  | "encrypted";

/** One gateway's reception of an uplink. */
export interface Reception {
  readonly gateway?: unknown;
  readonly rssi: unknown;
  readonly snr: unknown;
}

export interface Picked {
  readonly network: Network;
  readonly devEui?: unknown;
  readonly name?: unknown;
  /** Set for a message that carries no frame. */
  readonly event?: EventReason;
  /** Set for a request to send a frame to the device. */
  readonly downlink?: { readonly confirmed: unknown };
  readonly payload?: unknown;
  /** The default is base64. Each server has one encoding, so its payload is never guessed at. */
  readonly encoding?: "hex";
  readonly fPort?: unknown;
  readonly fCnt?: unknown;
  /** In order of trust. */
  readonly times?: readonly unknown[];
  readonly receptions?: readonly Reception[];
  /** Where the server counts more gateways than it lists. */
  readonly gatewayCount?: unknown;
  readonly spreadingFactor?: unknown;
  /** In Hz. */
  readonly frequency?: unknown;
}

function thingsStackEvent(message: Json): EventReason {
  if (message.join_accept) return "join";
  if (message.downlink_ack ?? message.downlink_nack) return "acknowledgement";
  return Object.keys(message).some((key) => key.startsWith("downlink")) ? "downlink event" : "other event";
}

function thingsStack(outer: Json): Picked | undefined {
  // The storage integration wraps each message.
  const message = isRecord(outer.result) ? outer.result : outer;
  const ids = message.end_device_ids;
  if (!isRecord(ids)) return undefined;
  const up = message.uplink_message;
  if (!isRecord(up)) return { network: "tts", devEui: ids.dev_eui, event: thingsStackEvent(message) };
  const settings = part(up.settings);
  return {
    network: "tts",
    devEui: ids.dev_eui,
    name: ids.device_id,
    // The wrapped session key comes along only when the server was told to leave the payload encrypted.
    event: up.app_s_key ? "encrypted" : undefined,
    payload: up.frm_payload,
    // This server leaves out every field that is zero.
    fPort: up.f_port ?? 0,
    fCnt: up.f_cnt ?? 0,
    times: [up.received_at, message.received_at],
    receptions: parts(up.rx_metadata).map((rx) => ({
      gateway: part(rx.gateway_ids).eui ?? part(rx.gateway_ids).gateway_id,
      rssi: rx.rssi ?? rx.channel_rssi,
      snr: rx.snr,
    })),
    spreadingFactor: part(part(settings.data_rate).lora).spreading_factor,
    frequency: settings.frequency,
  };
}

/** ChirpStack names the kind of event in the topic or the URL alone, so the fields have to tell. */
function chirpStackEvent(message: Json): EventReason | undefined {
  if (message.fPort !== undefined || message.data !== undefined) return undefined;
  if (message.acknowledged !== undefined || message.queueItemId !== undefined) {
    return message.txInfo ? "downlink event" : "acknowledgement";
  }
  if (message.margin !== undefined || message.batteryLevel !== undefined) return "status";
  if (message.devAddr === undefined) return "other event";
  return message.fCnt === undefined ? "join" : "port 0";
}

function chirpStack4(message: Json): Picked | undefined {
  const device = message.deviceInfo;
  if (!isRecord(device)) return undefined;
  const tx = part(message.txInfo);
  const rxInfo = parts(message.rxInfo);
  return {
    network: "chirpstack-v4",
    devEui: device.devEui,
    name: device.deviceName,
    // With this context, a join server holds the key and ChirpStack does not.
    event: chirpStackEvent(message) ?? (message.joinServerContext ? "encrypted" : undefined),
    payload: message.data,
    fPort: message.fPort,
    fCnt: message.fCnt,
    times: [message.time, rxInfo[0]?.nsTime],
    receptions: rxInfo.map((rx) => ({ gateway: rx.gatewayId, rssi: rx.rssi, snr: rx.snr })),
    spreadingFactor: part(part(tx.modulation).lora).spreadingFactor,
    frequency: tx.frequency,
  };
}

function chirpStack3(message: Json): Picked | undefined {
  if (message.devEUI === undefined || (message.applicationID ?? message.rxInfo ?? message.fCnt) === undefined) {
    return undefined;
  }
  const tx = part(message.txInfo);
  const rxInfo = parts(message.rxInfo);
  return {
    network: "chirpstack-v3",
    devEui: message.devEUI,
    name: message.deviceName,
    event: chirpStackEvent(message),
    payload: message.data,
    fPort: message.fPort,
    fCnt: message.fCnt,
    times: [message.publishedAt, ...rxInfo.map((rx) => rx.time)],
    receptions: rxInfo.map((rx) => ({ gateway: toEui(rx.gatewayID), rssi: rx.rssi, snr: rx.loRaSNR })),
    spreadingFactor: part(tx.loRaModulationInfo).spreadingFactor ?? part(tx.dataRate).spreadFactor,
    frequency: tx.frequency,
  };
}

function thingPark(message: Json): Picked | undefined {
  const up = message.DevEUI_uplink;
  if (!isRecord(up)) {
    const key = Object.keys(message).find((name) => name.startsWith("DevEUI_") && isRecord(message[name]));
    if (key === undefined) return undefined;
    const report = part(message[key]);
    const event = report.Type === "join" ? "join" : /downlink/i.test(key) ? "downlink event" : "other event";
    return { network: "thingpark", devEui: report.DevEUI, event };
  }
  return {
    network: "thingpark",
    devEui: up.DevEUI,
    name: part(up.CustomerData).name,
    payload: up.payload_hex,
    encoding: "hex",
    fPort: up.FPort,
    fCnt: up.FCntUp,
    times: [up.Time],
    receptions: [{ gateway: up.Lrrid, rssi: up.LrrRSSI, snr: up.LrrSNR }],
    gatewayCount: up.DevLrrCnt ?? null,
    spreadingFactor: up.SpFact,
    frequency: fromMegahertz(up.Frequency),
  };
}

function liveObjects(message: Json): Picked | undefined {
  const lora = part(part(message.metadata).network).lora;
  if (!isRecord(lora)) return undefined;
  return {
    network: "live-objects",
    devEui: lora.devEUI,
    event: text(lora.messageType)?.startsWith("JOIN") ? "join" : undefined,
    payload: part(message.value).payload,
    encoding: "hex",
    fPort: lora.port,
    fCnt: lora.fcnt,
    times: [message.timestamp],
    receptions: [{ rssi: lora.rssi, snr: lora.snr }],
    gatewayCount: lora.gatewayCnt ?? null,
    spreadingFactor: lora.sf,
    frequency: fromMegahertz(lora.frequency),
  };
}

function loriotEvent({ cmd, data, encdata }: Json): EventReason | undefined {
  if (cmd === "rx") return isGiven(encdata) && !isGiven(data) ? "encrypted" : undefined;
  // A gateway report repeats the frame of an rx message, whose values must not be counted twice.
  if (cmd === "gw") return "gateway report";
  return cmd === "tx" || cmd === "txd" ? "downlink event" : "other event";
}

function loriot(message: Json): Picked | undefined {
  if (typeof message.cmd !== "string" || message.EUI === undefined) return undefined;
  return {
    network: "loriot",
    devEui: message.EUI,
    event: loriotEvent(message),
    payload: message.data,
    encoding: "hex",
    fPort: message.port,
    fCnt: message.fcnt,
    times: [message.ts],
    receptions: [{ rssi: message.rssi, snr: message.snr }],
    gatewayCount: null,
    spreadingFactor: spreadingFactorIn(message.dr),
    frequency: message.freq,
  };
}

function heliumEvent({ type = "uplink" }: Json): EventReason | undefined {
  if (type === "uplink") return undefined;
  if (type === "join") return "join";
  return type === "ack" || type === "nack" ? "acknowledgement" : "other event";
}

function helium(message: Json): Picked | undefined {
  if (message.dev_eui === undefined || (message.hotspots ?? message.reported_at) === undefined) return undefined;
  const hotspots = parts(message.hotspots);
  return {
    network: "helium",
    devEui: message.dev_eui,
    name: message.name,
    event: heliumEvent(message),
    payload: message.payload,
    fPort: message.port,
    fCnt: message.fcnt,
    times: [message.reported_at],
    receptions: hotspots.map(({ name, rssi, snr }) => ({ gateway: name, rssi, snr })),
    spreadingFactor: spreadingFactorIn(hotspots[0]?.spreading),
    frequency: fromMegahertz(hotspots[0]?.frequency),
  };
}

function aws(message: Json): Picked | undefined {
  const lora = part(message.WirelessMetadata).LoRaWAN;
  if (!isRecord(lora)) {
    const type = message.eventType ?? message.EventType;
    if (type === undefined || !isGiven(message.WirelessDeviceId)) return undefined;
    const event = text(type)?.startsWith("join") ? "join" : "other event";
    return { network: "aws", devEui: part(message.LoRaWAN).DevEui, event };
  }
  return {
    network: "aws",
    devEui: lora.DevEui,
    payload: message.PayloadData,
    // The API reference has the first spelling, and the developer guide the second.
    fPort: lora.FPort ?? lora.Fport,
    fCnt: lora.FCnt,
    times: [lora.Timestamp],
    receptions: parts(lora.Gateways).map((rx) => ({ gateway: rx.GatewayEui, rssi: rx.Rssi, snr: rx.Snr })),
    spreadingFactor: lora.SpreadingFactor,
    frequency: lora.Frequency,
  };
}

function thingsStackDownlink({ downlinks }: Json): Picked | undefined {
  if (!isList(downlinks)) return undefined;
  if (downlinks.length !== 1) return { network: "tts", event: "downlink event" };
  const down = part(downlinks[0]);
  return { network: "tts", downlink: { confirmed: down.confirmed }, payload: down.frm_payload, fPort: down.f_port };
}

function chirpStack4Downlink({ devEui, confirmed, fPort, data, fCnt }: Json): Picked | undefined {
  if (confirmed === undefined || fPort === undefined || data === undefined || fCnt !== undefined) return undefined;
  return { network: "chirpstack-v4", downlink: { confirmed }, devEui, payload: data, fPort };
}

const READERS = [
  thingsStack,
  chirpStack4,
  chirpStack3,
  liveObjects,
  loriot,
  helium,
  aws,
  thingPark,
  thingsStackDownlink,
  chirpStack4Downlink,
];

export function pickFields(message: Json): Picked | undefined {
  for (const read of READERS) {
    const picked = read(message);
    if (picked) return picked;
  }
  return undefined;
}
