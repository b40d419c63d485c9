/* A downlink as each network server's MQTT integration takes it. Both want the bytes in base64. */
import { FieldstationError, show } from "../../core/errors";
import type { Downlink } from "./encode";

export interface Addressing {
  /** Empty where it is not known. */
  readonly applicationId: string;
  readonly deviceId: string;
  readonly devEui: string;
  readonly confirmed: boolean;
}

export interface Envelope {
  readonly body: unknown;
  /** Absent when the addressing does not give it. */
  readonly topic?: string;
}

export function forThingsStack({ bytes, fPort }: Downlink, to: Addressing): Envelope {
  const { applicationId, deviceId, confirmed } = to;
  const body = { downlinks: [{ f_port: fPort, frm_payload: bytes.toString("base64"), priority: "NORMAL", confirmed }] };
  if (applicationId === "" && deviceId === "") return { body };
  if (applicationId === "" || deviceId === "") {
    const absent = deviceId === "" ? "deviceId" : "applicationId";
    throw new FieldstationError("INVALID_INPUT", `The topic needs ${absent} too, in the node or as msg.${absent}`);
  }
  return { body, topic: `v3/${applicationId}/devices/${deviceId}/down/push` };
}

/** ChirpStack wants the DevEUI in both the topic and the body, in lower case. */
export function forChirpStack({ bytes, fPort }: Downlink, to: Addressing): Envelope {
  const devEui = to.devEui.replace(/[\s:-]/g, "").toLowerCase();
  if (!/^[0-9a-f]{16}$/.test(devEui)) {
    throw new FieldstationError(
      "INVALID_INPUT",
      `ChirpStack needs a DevEUI of 16 hex digits, in the node or as msg.devEui, but it is ${show(to.devEui)}`,
    );
  }
  const body = { devEui, confirmed: to.confirmed, fPort, data: bytes.toString("base64") };
  if (to.applicationId === "") return { body };
  return { body, topic: `application/${to.applicationId}/device/${devEui}/command/down` };
}
