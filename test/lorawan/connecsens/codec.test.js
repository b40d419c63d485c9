const assert = require("node:assert/strict");
const { decode, hashSensorType } = require("../../../dist/nodes/lorawan/connecsens");
const { cases } = require("./fixtures/vectors.json");
const { FACTS, MEASURES, block, clearing, frame, humidity, position, stamp } = require("./frames");

const NINE = "2020-10-14T09:00:00.000Z";
const TEN = "2020-10-14T10:00:00.000Z";
const NOON = "2020-10-14T12:00:00.000Z";

const observe = (...blocks) => decode(frame(...blocks), { receivedAt: NOON }).observations;
const pick = (observations, ...fields) => observations.map((observation) => fields.map((name) => observation[name]));

describe("ConnecSenS vectors", () => {
  for (const { id, hex, expected } of cases.filter(({ kind }) => kind === "frame")) {
    it(`decodes ${id}`, () => {
      const { format, version, channels } = decode(hex).frame;
      const blocks = channels.map(({ channel, clearGlobal, items }) => ({ channel, clearGlobal, items }));
      const wanted = JSON.parse(JSON.stringify(expected), (key, value) =>
        key === "time" ? new Date(value).toISOString() : value,
      );
      assert.deepEqual({ format, version, channels: blocks }, wanted);
    });
  }

  it("hashes and recognises each sensor type of the firmware", () => {
    for (const { name, hash, wireHex } of cases.filter(({ kind }) => kind === "sensorTypeHash")) {
      assert.equal(hashSensorType(name), hash);
      assert.equal(decode(frame(block(1, `23${wireHex}`))).device.channels[1].sensorType, name);
    }
  });
});

describe("ConnecSenS data types", () => {
  for (const [hex, expected] of MEASURES) {
    it(`reads ${hex}`, () => {
      const found = observe(block(0, stamp(NINE), hex)).map(({ name, value, unit, quality, time, start }) => [
        name,
        [value, unit, quality, start && (Date.parse(time) - Date.parse(start)) / 1000],
      ]);
      const wanted = Object.entries(expected).map(([name, [value, unit, quality = "good", seconds]]) => [
        name,
        [value, unit, quality, seconds],
      ]);
      assert.deepEqual(found, wanted);
    });
  }

  for (const [hex, expected] of FACTS) {
    it(`reads ${hex}`, () => {
      const { device, values } = decode(frame(block(2, hex, humidity(50))));
      assert.deepEqual([device, values], [{ channels: { 2: expected } }, { ch2Humidity: 50 }]);
    });
  }

  it("knows the 46 types of revision 8, 0x32 and 0x34, and has a case above for each", () => {
    const tested = new Set([0, ...[...MEASURES, ...FACTS].map(([hex]) => parseInt(hex, 16))]);
    assert.equal(tested.size, 48);
    for (let id = 0; id < 128; id++) {
      if (!tested.has(id)) assert.equal(decode([0xc1, 0x09, id, 0, 0]).fault.cause.objectCode, id);
    }
  });

  it("takes the high byte of the rolling step as bits 4 to 11", () => {
    const [item] = decode(frame(block(1, "26 F401 58C203"))).frame.channels[0].items;
    assert.deepEqual([item.periodSeconds, item.rollingStepSeconds], [600, 60]);
  });

  it("reads a type id of several bytes, seven bits at a time", () => {
    assert.deepEqual(decode(frame(block(1, "8500 64"))).values, { ch1Humidity: 50 });
    assert.equal(decode(frame(block(1, "8501 64"))).fault.cause.objectCode, 133);
    assert.equal(decode(frame(block(1, "808001"))).fault.cause.objectCode, 16384);
  });
});

describe("ConnecSenS scope", () => {
  it("gives each record its time, and the payload the latest, whatever their order", () => {
    const records = [clearing(0, stamp(TEN)), block(1, humidity(60)), clearing(0, stamp(NINE)), block(1, humidity(50))];
    const { observations, values } = decode(frame(...records));
    assert.deepEqual(pick(observations, "name", "value", "time"), [
      ["ch1Humidity", 60, TEN],
      ["ch1Humidity", 50, NINE],
    ]);
    assert.deepEqual(values, { ch1Humidity: 60 });
  });

  it("dates values by their reception until a timestamp comes", () => {
    const found = observe(block(1, humidity(1)), block(0, stamp(NINE)), block(2, humidity(2)));
    assert.deepEqual(pick(found, "time").flat(), [NOON, NINE]);
  });

  it("keeps a sensor's own time and position to its channel, through a second header", () => {
    const found = observe(
      block(0, stamp(NINE), position(45, 3)),
      block(1, stamp(TEN), position(46, 4)),
      block(1, humidity(1)),
      block(2, humidity(2)),
    ).filter(({ unit }) => unit === "%");
    assert.deepEqual(pick(found, "time", "lat", "lon"), [
      [TEN, 46, 4],
      [NINE, 45, 3],
    ]);
  });

  it("holds time, position, battery and versions until ClearGlobal", () => {
    const node = clearing(0, stamp(NINE), "0FA211", "06 40D189 60C16F 88EB0C", "2B 2304 78563412", "23FE4BBEA6");
    const blocks = [node, block(1, "24EFBEADDE"), block(2, humidity(1)), clearing(3, humidity(2))];
    const { channels } = decode(frame(...blocks)).frame;
    assert.deepEqual(channels[2].scope, {
      time: NINE,
      position: { lat: 45.8, lon: 3.1, alt: 1467.28 },
      batteryVolts: 4.18,
      lowBattery: true,
      softwareVersion: "1.2.3",
      configHash: "DEADBEEF",
    });
    assert.deepEqual(channels[3].scope, {});
    const found = pick(observe(...blocks), "time", "lat", "alt");
    assert.deepEqual(found, [...Array(6).fill([NINE, 45.8, 1467.28]), [NOON, undefined, undefined]]);
  });

  it("keeps a sensor's battery and type to its channel", () => {
    const blocks = [block(0, "01100E"), block(1, "01B80B", "2346A94225"), block(1, humidity(1)), block(2, humidity(2))];
    const scopes = decode(frame(...blocks)).frame.channels.map(({ scope }) => scope);
    assert.deepEqual(pick(scopes.slice(2), "batteryVolts", "sensorType"), [
      [3, "SHT35"],
      [3.6, undefined],
    ]);
  });

  it("places nothing by a position that is off the Earth, or by an older one", () => {
    const found = observe(block(0, position(45, 3)), block(0, position(120, 3)), block(1, humidity(1)));
    assert.equal(found.at(-1).lat, undefined);
  });

  it("marks the values of a node whose clock is not set", () => {
    const found = observe(block(0, "00 3C000000"), block(1, humidity(1), "03FF"));
    assert.deepEqual(pick(found, "time", "quality"), [
      ["2000-01-01T00:01:00.000Z", "suspect"],
      ["2000-01-01T00:01:00.000Z", "faulty"],
    ]);
  });

  it("counts once the battery that two records of one second repeat", () => {
    const head = clearing(0, stamp(NINE), "01100E");
    const found = observe(head, block(1, "0B03"), head, block(1, "0B02"));
    assert.deepEqual(pick(found, "name", "value"), [
      ["batteryVoltage", 3.6],
      ["ch1DigitalInput1", true],
      ["ch1DigitalInput1", false],
    ]);
  });
});

describe("ConnecSenS names", () => {
  it("keeps a type that a channel sends several times under one name, and marks values that differ", () => {
    const found = observe(
      block(1, humidity(1), humidity(2)),
      block(1, humidity(2)),
      block(2, humidity(3), humidity(3)),
    );
    assert.deepEqual(pick(found, "name", "value", "quality", "code"), [
      ["ch1Humidity", 1, "suspect", "conflict"],
      ["ch1Humidity", 2, "suspect", "conflict"],
      ["ch2Humidity", 3, "good", undefined],
    ]);
  });

  it("joins the words of a channel's name in camelCase", () => {
    for (const [name, expected] of [
      ["air", "airHumidity"],
      ["North mast 2", "northMast2Humidity"],
      ["SHT35", "sht35Humidity"],
      ["forêt-sud", "forêtSudHumidity"],
      ["__proto__", "protoHumidity"],
      ["soil", "soilHumidity"],
    ]) {
      const { values } = decode(frame(block(15, humidity(1))), { channels: [{ channel: 15, name }] });
      assert.deepEqual(values, { [expected]: 1 });
    }
  });

  it("refuses names under which two channels' values would mix", () => {
    for (const [names, message] of [
      [["air", "Air"], /Channels 1 and 2 could both/],
      [["ch3"], /Channels 1 and 3 could both/],
      [["battery"], /named batteryVoltage/],
      [["well", "well delta"], /named wellDeltaTemperature/],
      [["2nd"], /start with a letter/],
    ]) {
      const channels = names.map((name, index) => ({ channel: index + 1, name }));
      assert.throws(() => decode("C1090564", { channels }), { code: "INVALID_SETTING", message });
    }
  });
});

describe("ConnecSenS faults", () => {
  it("gives the values before an unknown type, with its offset and code", () => {
    const { values, fault, frame: decoded } = decode(frame(block(1, humidity(50), "2D 3B05", humidity(1))));
    assert.deepEqual(values, { ch1Humidity: 50 });
    assert.equal(decoded.partial, true);
    assert.equal(fault.code, "UNKNOWN_CODE");
    assert.deepEqual(fault.cause, { offset: 4, objectCode: 0x2d, channel: 1 });
  });

  it("stops at a header with no items, unless it is the last byte after values", () => {
    assert.equal(decode("C1 09 0564 10").fault, undefined);
    assert.equal(decode("C1 09 0564 10 09 0564").fault.cause.offset, 4);
    assert.equal(decode("C1 10").fault.cause.offset, 1);
  });

  it("says what is wrong with an unsound frame, and where", () => {
    for (const [input, code, offset] of [
      [[], "TRUNCATED", 0],
      ["C1", "TRUNCATED", 1],
      ["C1 0A 0564", "TRUNCATED", 4],
      ["C1 09 02 98", "TRUNCATED", 3],
      ["C1 09 15 01 05 41", "TRUNCATED", 5],
      ["C1 09 10 9E2D", "TRUNCATED", 5],
      ["00 08 00 38", "MALFORMED", 0],
      ["C2 09 0564", "UNSUPPORTED", 0],
      ["C1 09 15 00 00", "MALFORMED", 3],
      ["C1 09 1A FFFFFFFFFF01", "MALFORMED", 3],
      ["C1 09 11 0A 05 FF FFFFFFFF01", "MALFORMED", 6],
      [`C109${"80".repeat(20)}`, "MALFORMED", 2],
    ]) {
      assert.throws(() => decode(input), { code, cause: { offset }, message: new RegExp(`byte ${offset}\\b`) });
    }
    assert.throws(() => decode(Buffer.alloc(513, 0xc1)), { code: "LIMIT_EXCEEDED" });
  });
});
