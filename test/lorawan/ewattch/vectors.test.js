const assert = require("node:assert/strict");
const { needsShared } = require("../../support/needs");
const specification = require("./fixtures/specification.json");
const { bytes, decode, encode, frame, le } = require("./support");

const pick = (object, keys) => Object.fromEntries(keys.map((key) => [key, object[key]]));
const capitalise = (word) => word[0].toUpperCase() + word.slice(1).toLowerCase();

const TIC_NAMES = {
  PA10MIN: "ActivePower",
  PR10MIN: "ReactivePower",
  "EA+(p)": "HchActiveEnergy",
  "ER+(p)": "HchPositiveReactiveEnergy",
  "ER-(p)": "HchNegativeReactiveEnergy",
  "EA+(p-1)": "HchPreviousActiveEnergy",
  "ER+(p-1)": "HchPreviousPositiveReactiveEnergy",
  "ER-(p-1)": "HchPreviousNegativeReactiveEnergy",
};

/** The name that docs/ewattch.md gives a vector's reading. */
function nameOf({ quantity, channel }, { code, socket }, prefix) {
  if (code === "0x50") return `tic${TIC_NAMES[quantity] ?? capitalise(quantity.replace(/^P(?=\d)/, "Index"))}`;
  const name = quantity + (socket ? `S${socket}C${channel}` : channel ? `C${channel}` : "");
  return prefix ? prefix + name[0].toUpperCase() + name.slice(1) : name;
}

/** Where a field of a vector's object is in ours, unless it has the same name. */
const FIELDS = {
  deviceType: (object) => object.deviceTypeCode,
  command: (object) => object.functionCode,
  startAddress: (object) => object.address,
  counters: (object) => object.readings.slice(0, 8).map(({ value }) => value),
  secondsSinceLastReception: (object) => object.readings[8].value,
};

function checkObjects(actual, expected, prefix = "") {
  assert.equal(actual.length, expected.length);
  expected.forEach((wanted, position) => {
    const { readings, objects, ...fields } = wanted;
    const object = actual[position];
    for (const [key, value] of Object.entries(fields)) {
      assert.deepEqual(FIELDS[key]?.(object) ?? object[key], /^0x/.test(value) ? Number(value) : value, key);
    }
    if (objects) checkObjects(object.objects, objects, `mbus${wanted.address}${wanted.socket ? "S1C0" : ""}`);
    if (!readings) return;
    assert.deepEqual(
      object.readings
        .filter(({ value }) => typeof value === "number")
        .map((reading) => pick(reading, ["name", "value", "unit", "quality", "rollover"])),
      readings.map((reading) => ({
        ...pick(reading, ["value", "rollover"]),
        name: nameOf(reading, wanted, prefix),
        unit: reading.unit.replace("m3", "m³"),
        quality: "good",
      })),
    );
  });
}

function checkUplink({ hex, expected }) {
  if (expected.error === "size-mismatch") {
    assert.throws(() => decode(hex), { cause: { offset: 1, ...pick(expected, ["declaredSize", "actualSize"]) } });
    return;
  }
  const decoded = decode(hex);
  assert.equal(decoded.typeCode, Number(expected.frameType));
  assert.equal(decoded.unknown?.objectCode, expected.unknownCode && Number(expected.unknownCode));
  if (expected.objects) {
    checkObjects(decoded.objects, expected.objects);
    return;
  }
  const { firmware, batteryLevel, reportPeriod, hardwareProfile } = decoded.values;
  const nodeTypeCode = decoded.objects[0].readings[0].code;
  assert.deepEqual(
    { nodeTypeCode, firmware, batteryLevel, periodSeconds: reportPeriod, hardwareProfileHex: hardwareProfile },
    { hardwareProfileHex: undefined, ...expected.status },
  );
}

function commandOf(expected) {
  const command = {
    ...pick(expected, ["command", "socket", "channel", "value", "repetitions"]),
    state: expected.state?.toLowerCase(),
    delay: expected.delaySeconds,
    schedule: expected.schedule ?? expected.module,
    interval: expected.intervalMinutes,
    slots: expected.slots?.map(({ value, startMinute, durationMinutes }) => ({
      days: "mon",
      start: new Date(startMinute * 60_000).toISOString().slice(11, 16),
      duration: durationMinutes,
      value,
    })),
  };
  return JSON.parse(JSON.stringify(command));
}

function checkDownlink({ hex, fPort, expected }) {
  assert.deepEqual(encode(commandOf(expected)), { bytes: bytes(hex), fPort });
  assert.deepEqual(decode(hex).commands, [commandOf(expected)]);
}

const check = (vector) => (vector.direction === "uplink" ? checkUplink(vector) : checkDownlink(vector));

describe("ewattch vectors", () => {
  for (const vector of specification.cases) it(vector.id, () => check(vector));

  it("agrees with the frames of the vendor's catalogue and manuals, and of a third party", function () {
    const others = require(needsShared(this, "vectors/ewattch.json")).cases.filter(({ id }) => !id.startsWith("spec-"));
    assert.ok(others.length > 0);
    others.forEach(check);
  });

  it("has the vendor's layout for each measure type", function () {
    const { measureTypes } = require(needsShared(this, "vectors/ewattch.json"));
    assert.equal(measureTypes.length, 12);
    for (const { type, quantity, bytes: size, signed, multiplier, unit, rolloverBit } of measureTypes) {
      const top = 2 ** (8 * size - 1);
      const raw = signed ? 100 - top : rolloverBit ? 100 : top + 100;
      const [reading] = decode(frame(`40 1${type.toString(16)} ${le(top + 100, size)}`)).objects[0].readings;
      assert.deepEqual(pick(reading, ["name", "value", "unit", "rollover"]), {
        name: quantity,
        value: Number((raw * multiplier).toFixed(2)),
        unit,
        rollover: rolloverBit || undefined,
      });
    }
  });
});
