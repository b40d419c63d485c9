const assert = require("node:assert/strict");
const fc = require("fast-check");
const { readEnvelope } = require("../../../dist/nodes/lorawan/common");
const { fuzz } = require("../../support/fuzz");
const { cases } = require("./fixtures/envelopes.json");

const message = (id) => structuredClone(cases.find((entry) => entry.id === id).message);
const hexOf = ({ bytes }) => bytes?.toString("hex").toUpperCase() ?? null;

describe("LoRaWAN envelopes", () => {
  for (const { id, network, kind, message, expected } of cases) {
    it(`reads ${id} as an object, as JSON text and as its bytes`, () => {
      const json = JSON.stringify(message);
      const indented = `\ufeff\n${JSON.stringify(message, null, 2)}\n`;
      for (const input of [message, json, Buffer.from(json), indented, Buffer.from(indented)]) {
        const envelope = readEnvelope(input);
        const found = { ...envelope.device, payloadHex: hexOf(envelope), reason: envelope.reason };
        assert.equal(envelope.kind, kind === "no-payload" ? "event" : kind);
        assert.equal(found.network, network);
        for (const [name, value] of Object.entries(expected)) assert.equal(found[name], value, name);
      }
    });
  }

  it("brings the radio figures along", () => {
    for (const { id, message } of cases.filter(({ kind, id }) => kind === "uplink" && id !== "loriot")) {
      const { rssi, snr, gatewayCount, spreadingFactor = 7, frequency = 868300000 } = readEnvelope(message).device;
      assert.deepEqual([rssi, snr, gatewayCount, spreadingFactor, frequency], [-87, 7.5, 1, 7, 868300000], id);
    }
    const loriot = { ...message("loriot"), rssi: -101, snr: -3.5, freq: 867100000, dr: "SF12 BW125 4/5" };
    assert.deepEqual(readEnvelope(loriot).device, {
      network: "loriot",
      devEui: "00112233AABBCCDD",
      fPort: 3,
      fCnt: 42,
      receivedAt: "2025-03-04T10:15:30.123Z",
      rssi: -101,
      snr: -3.5,
      spreadingFactor: 12,
      frequency: 867100000,
    });
  });

  it("takes the figures of the gateway that heard the frame loudest", () => {
    const uplink = message("chirpstack-v4");
    uplink.rxInfo.push({ gatewayId: "00000000000000a1", rssi: -60, snr: 9 }, { gatewayId: "00000000000000a2" });
    const { gateway, rssi, snr, gatewayCount } = readEnvelope(uplink).device;
    assert.deepEqual([gateway, rssi, snr, gatewayCount], ["00000000000000A1", -60, 9, 3]);
  });

  it("takes the counter that The Things Stack leaves out as zero", () => {
    const uplink = message("tts-v3");
    delete uplink.uplink_message.f_cnt;
    assert.equal(readEnvelope(uplink).device.fCnt, 0);
  });

  it("takes a DevEUI of zeros as none", () => {
    const uplink = message("tts-v3");
    uplink.end_device_ids.dev_eui = "0000000000000000";
    const { devEui, name } = readEnvelope(uplink).device;
    assert.deepEqual([devEui, name], [undefined, "room-1"]);
  });

  it("gives no time where the gateway's clock is unset, and reads a count of seconds", () => {
    for (const time of [undefined, null, "0001-01-01T00:00:00Z", "1970-01-01T00:00:07Z"]) {
      const uplink = message("chirpstack-v3-legacy-json");
      uplink.rxInfo[0].time = time;
      assert.equal(readEnvelope(uplink).device.receivedAt, undefined);
    }
    const helium = { ...message("helium"), reported_at: 1741083330 };
    assert.equal(readEnvelope(helium).device.receivedAt, "2025-03-04T10:15:30.000Z");
  });

  it("never reads a server's base64 as hex", () => {
    assert.equal(hexOf(readEnvelope({ ...message("chirpstack-v4"), data: "AAAA" }, { encoding: "hex" })), "000000");
  });

  it("knows each server's events from its uplinks", () => {
    const { end_device_ids, uplink_message } = message("tts-v3");
    const { deviceInfo } = message("chirpstack-v4");
    const v3 = { applicationID: "1", devEUI: "00112233aabbccdd" };
    const liveObjects = { ...message("live-objects"), value: {} };
    for (const [reason, input] of [
      ["acknowledgement", { end_device_ids, downlink_ack: { f_port: 3, frm_payload: "CAMxIAE=" } }],
      ["other event", { end_device_ids, location_solved: {} }],
      ["encrypted", { end_device_ids, uplink_message: { ...uplink_message, app_s_key: { kek_label: "a" } } }],
      ["acknowledgement", { deviceInfo, queueItemId: "1", acknowledged: true, fCntDown: 4 }],
      ["downlink event", { deviceInfo, queueItemId: "1", fCntDown: 4, txInfo: {} }],
      ["other event", { deviceInfo, level: "ERROR", code: "UPLINK_CODEC" }],
      ["port 0", { ...message("chirpstack-v4"), fPort: 0, data: "" }],
      ["encrypted", { ...message("chirpstack-v4"), joinServerContext: { sessionKeyId: "01" } }],
      ["join", { ...v3, devAddr: "01ab23cd", rxInfo: [], txInfo: {} }],
      ["acknowledgement", { ...v3, acknowledged: true, fCnt: 4 }],
      ["status", { ...v3, margin: 6, batteryLevel: 75 }],
      ["no payload", { ...message("chirpstack-v3-protobuf-json"), data: null }],
      ["join", { DevEUI_notification: { DevEUI: "00112233AABBCCDD", Type: "join" } }],
      ["downlink event", { DevEUI_downlink_Sent: { DevEUI: "00112233AABBCCDD", FPort: 3 } }],
      ["no payload", liveObjects],
      ["gateway report", { ...message("loriot"), cmd: "gw", gws: [] }],
      ["downlink event", { cmd: "txd", EUI: "00112233AABBCCDD", seqdn: 2 }],
      ["join", { ...message("helium"), type: "join" }],
      ["join", { eventType: "join_accepted", WirelessDeviceId: "1", LoRaWAN: { DevEui: "00112233aabbccdd" } }],
    ]) {
      const envelope = readEnvelope(input);
      assert.deepEqual([envelope.reason, envelope.device.devEui], [reason, "00112233AABBCCDD"], JSON.stringify(input));
    }
  });

  it("reads a bare frame in every form", () => {
    const bytes = Buffer.of(0xc1, 0x09, 0x05, 0x83);
    const json = JSON.stringify(bytes);
    for (const input of [bytes, [...bytes], "c1090583", "0xC1 0x09 0x05 0x83", "wQkFgw==", "[193,9,5,131]", json]) {
      assert.deepEqual(readEnvelope(input), { kind: "bytes", bytes, device: {} });
    }
  });

  it("settles text that is both hex and base64 by the frame's header, or by the setting", () => {
    assert.equal(hexOf(readEnvelope("AAAA", { plausible: (bytes) => bytes[0] === 0 })), "000000");
    assert.equal(hexOf(readEnvelope("AAAA", { plausible: (bytes) => bytes[0] === 0xaa })), "AAAA");
    assert.throws(() => readEnvelope("AAAA", { plausible: () => true }), { code: "AMBIGUOUS" });
    assert.equal(hexOf(readEnvelope("AAAA", { plausible: () => true, encoding: "base64" })), "000000");
  });

  it("says what is wrong with a message", () => {
    for (const [input, code, text] of [
      [{ app_id: "a", payload_raw: "AAAA" }, "INVALID_INPUT", /keys "app_id, payload_raw"/],
      ['{"cmd": "rx"', "MALFORMED", /starts as JSON/],
      [{ ...message("loriot"), data: "AAgAOAkEXgioAg==" }, "INVALID_INPUT", /loriot message must be hex/],
      [{ ...message("loriot"), EUI: "0011" }, "INVALID_INPUT", /DevEUI must be 16 hex digits/],
      [{ ...message("loriot"), port: 256 }, "OUT_OF_RANGE", /port must be/],
      [{ ...message("chirpstack-v4"), time: "2025-03-04T10:15:30" }, "AMBIGUOUS", /no time zone/],
      [Buffer.alloc(513), "LIMIT_EXCEEDED", /512 bytes/],
      ["0".repeat(1_000_002), "LIMIT_EXCEEDED", /1000000 bytes/],
      [undefined, "INVALID_INPUT", /got nothing/],
    ]) {
      assert.throws(() => readEnvelope(input), { code, message: text });
    }
  });

  it("gives an envelope or one of our errors for damaged JSON", () =>
    fuzz(
      cases.map(({ message }) => JSON.stringify(message)),
      readEnvelope,
    ));

  it("gives an envelope or one of our errors whatever a field holds", () => {
    const places = (value) =>
      Object.entries(value).flatMap(([key, inner]) => [
        [value, key],
        ...(inner && typeof inner === "object" ? places(inner) : []),
      ]);
    const property = fc.property(fc.constantFrom(...cases), fc.nat(), fc.jsonValue(), ({ id }, index, value) => {
      const damaged = message(id);
      const all = places(damaged);
      const [holder, key] = all[index % all.length];
      holder[key] = value;
      try {
        readEnvelope(damaged);
      } catch (error) {
        assert.equal(error.name, "FieldstationError", error.stack);
      }
    });
    fc.assert(property, { numRuns: 2000 });
  });
});
