const { decoderRow } = require("./running-flow");

/** What a user would paste: it knows three objects, checks nothing, and gives no unit, time or quality. */
const EWATTCH_FUNCTION = `
const bytes = msg.payload;
const values = {};
let at = 2;
while (at < bytes.length) {
  const code = bytes[at++];
  if (code === 0x00) {
    values.temperature = bytes.readInt16LE(at) / 100;
    at += 2;
  } else if (code === 0x04) {
    values.humidity = bytes[at++] / 2;
  } else if (code === 0x08) {
    values.co2 = bytes.readUInt16LE(at);
    at += 2;
  }
}
msg.payload = values;
return msg;
`;

module.exports = [
  decoderRow({
    type: "ewattch-decode",
    payload: Buffer.from("0008003809045E08A802", "hex"),
    func: EWATTCH_FUNCTION,
    expected: { temperature: 23.6, humidity: 47, co2: 680 },
  }),
];
