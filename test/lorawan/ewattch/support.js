const assert = require("node:assert/strict");
const { decode, encode } = require("../../../dist/nodes/lorawan/ewattch");

const bytes = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");

/** A frame around objects given in hex. It is periodic unless `type` says otherwise. */
const frame = (objects, type = 0x00) => Buffer.concat([Buffer.of(type, bytes(objects).length), bytes(objects)]);

/** A number as little-endian hex. */
function le(value, size) {
  const buffer = Buffer.alloc(size);
  buffer[value < 0 ? "writeIntLE" : "writeUIntLE"](value, 0, size);
  return buffer.toString("hex");
}

const readingsOf = ({ readings = [], objects = [] }) => [...readings, ...objects.flatMap(readingsOf)];

/** Each reading of a whole frame, as `name value unit`, with its quality unless that is good. */
function lines(objects, type) {
  const decoded = decode(frame(objects, type));
  assert.equal(decoded.unknown, undefined);
  return readingsOf(decoded).map(({ name, value, unit, quality }) =>
    [name, String(value), unit, quality === "good" ? "" : `(${quality})`].filter(Boolean).join(" "),
  );
}

const DEV_EUI = "00112233AABBCCDD";
const NOON = Date.parse("2026-03-01T12:00:00Z");
const at = (minute) => new Date(NOON + Math.round(minute * 60_000)).toISOString();

/** A message from The Things Stack, received some minutes after noon. */
function uplink(payload, { minute = 0, fCnt, devEui = DEV_EUI } = {}) {
  const message = { f_port: 3, f_cnt: fCnt, frm_payload: payload.toString("base64"), received_at: at(minute) };
  return {
    payload: {
      end_device_ids: { device_id: "meter", dev_eui: devEui },
      received_at: at(minute),
      uplink_message: message,
    },
  };
}

module.exports = { DEV_EUI, at, bytes, decode, encode, frame, le, lines, readingsOf, uplink };
