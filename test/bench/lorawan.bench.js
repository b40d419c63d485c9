const { decoderRow } = require("./running-flow");

/** What a user would paste: it knows three data types, checks nothing, and gives no unit, time or quality. */
const CONNECSENS_FUNCTION = `
const bytes = msg.payload;
const values = {};
let at = 1;
while (at < bytes.length) {
  const header = bytes[at++];
  const prefix = "ch" + ((header >> 3) & 15);
  for (let count = header & 7; count > 0; count--) {
    const type = bytes[at++];
    if (type === 3) {
      values[prefix + "Temperature"] = bytes[at++] / 2 - 50;
    } else if (type === 4) {
      values[prefix + "AirPressure"] = (70000 + bytes.readUInt16LE(at)) / 100;
      at += 2;
    } else if (type === 5) {
      values[prefix + "Humidity"] = bytes[at++] / 2;
    }
  }
}
msg.payload = values;
return msg;
`;

module.exports = [
  decoderRow({
    type: "connecsens-decode",
    payload: Buffer.from("C10B038F045D7A0583", "hex"),
    func: CONNECSENS_FUNCTION,
    expected: { ch1Temperature: 21.5, ch1AirPressure: 1013.25, ch1Humidity: 65.5 },
  }),
];
