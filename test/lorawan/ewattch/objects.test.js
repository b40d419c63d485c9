/* What the document describes and gives no example of. The expected values are worked out from its tables. */
const assert = require("node:assert/strict");
const { decode, frame, le, lines, readingsOf } = require("./support");

function table(rows, type) {
  for (const [objects, ...expected] of rows) {
    it(`reads ${objects} as ${expected[0]}`, () => assert.deepEqual(lines(objects, type), expected));
  }
}

describe("ewattch objects", () => {
  describe("measures", () => {
    table([
      ["00 80F2", "temperature -34.56 °C"],
      ["01 5F 3809", "temperatureS2C31 23.6 °C"],
      ["02 FA", "iaq 500"],
      ["02 FB", "iaq 502 (suspect)"],
      ["04 5F", "humidity 47.5 %RH"],
      ["04 FF", "humidity 127.5 %RH (suspect)"],
      ["06 294F", "atmosphericPressure 101325 Pa"],
      ["0A 9001", "co2Equivalent 400 ppm"],
      ["0C 1481", "pulseCount 276"],
      ["0E 100E80", "timeCount 3600 s"],
      ["10 FFFF", "illuminance 65535 lx (suspect)"],
      ["16 A1FF", "pressure -0.95 barg"],
      ["18 FFFF", "flow 655.35 m³/h"],
      ["1A FFFF", "volume 65535 m³"],
      ["1C 0000C07F", "volume null m³ (invalid)"],
      ["44 FFFFFFFF", "activeEnergy 4294967295 kWh"],
      ["46 00000080", "reactiveEnergy 2147483648 kvarh"],
      ["12 19 2EFB", "mass -1234000 mg"],
      ["12 00 7F", "mass 127 mg"],
      ["12 07 FEFFFFFFFFFFFFFF", "mass -2 mg"],
      ["12 F8 03", "mass 3e+31 mg"],
      ["20 FE", "digitalInput 0"],
      ["25 24 F9", "digitalInputS1C4 1", "digitalInputS1C5 0", "digitalInputS1C6 0", "digitalInputS1C7 1"],
      ["28 00 B004", "analogInput 12 mA"],
      ["28 21 0D0D", "analogInput 3.341 V"],
      ["28 02 F9FF", "analogInput -0.07 V"],
      ["2A 00 FF", "captureTime 2550 s"],
      ["2A 3B 01000080", "captureTime 2147.483649 s"],
      ["2A 80 32", "dutyCycle 50 %"],
      ["2A 99 3930", "dutyCycle 12.345 %"],
      ["31 20 01 30 FE", "relayS1C0 1", "relay 0"],
      ["40 10 010080", "currentIndex 10 mAh"],
      ["40 21 FFFFFF 010000", "current 16777215 mA", "currentC1 1 mA"],
      ["40 14 EDFFFF", "activePower -19 W"],
      ["40 1A 2009 40 1C 8713", "voltage 233.6 V", "frequency 49.99 Hz"],
      ["74 00", "batteryLevel 0", "batteryState critical"],
      ["74 01", "batteryLevel 1", "batteryState low"],
      ["74 07", "batteryLevel 7", "batteryState normal"],
      ["74 08", "batteryLevel 8", "batteryState mains"],
      ["74 09", "batteryLevel 9 (suspect)", "batteryState null (invalid)"],
    ]);

    it("reads eight digital inputs from the lowest bit", () => {
      assert.deepEqual(Object.values(decode(frame("26 8D")).values), [1, 0, 1, 1, 0, 0, 0, 1]);
    });

    it("keeps all 24 bits of a Squid's index", () => {
      assert.equal(decode(frame(`48 ${"010080".repeat(12)}`)).values.currentIndexC11, 83886090);
    });

    it("reads an event frame as it does a periodic one", () => {
      const { type, values } = decode(frame("22 01", 0x01));
      assert.deepEqual({ type, values }, { type: "event", values: { digitalInput: 1, digitalInputC1: 0 } });
    });
  });

  describe("errors in place of a value", () => {
    table([
      ["80 00 04 5E", "temperature null °C (faulty)", "humidity 47 %RH"],
      ["A9 21 21", "analogInputS1C1 null (faulty)"],
      ["88 20", "co2 null ppm (invalid)"],
      ["A2 50", "digitalInput null (faulty)", "digitalInputC1 null (faulty)"],
      ["C0 00 D0 00 D8 00", "energyMeter null (faulty)", "tic null (faulty)", "mbus null (faulty)"],
    ]);

    it("keeps and names the device's code", () => {
      const [{ errorCode, error, readings }] = decode(frame("A8 21")).objects;
      assert.deepEqual([errorCode, error, readings[0].code], [0x21, "4-20 mA loop broken", "0x21"]);
    });
  });

  describe("M-Bus", () => {
    table([
      ["58 05 11 1A 0A00 1A 0B00", "mbus5Volume 10 m³", "volume 11 m³"],
      ["59 01 07 32 81 01 00 18 6400", "mbus7C1TemperatureC1 null °C (faulty)", "mbus7C1Flow 1 m³/h"],
    ]);

    it("names the meter's values even when an unknown object follows them", () => {
      assert.deepEqual(decode(frame("58 05 02 00 3809 7A 00")).values, { mbus5Temperature: 23.6 });
    });
  });

  describe("Modbus", () => {
    table([
      ["5D 21 09 40 03 0A00 04 0100 FFFF", "modbusS1C1Holding10 1", "modbusS1C1Holding11 65535"],
      ["5C 05 23 10 0A00 04", "modbusWrittenAddress 10", "modbusWrittenCount 2"],
      ["5C 06 23 50 11 0001 02", "modbusUnitId 17", "modbusWrittenAddress 256", "modbusWrittenCount 1"],
      ["5C 03 23 90 02", "modbusException 2"],
      ["5C 04 23 D0 11 04", "modbusUnitId 17", "modbusException 4"],
    ]);

    it("reads a master's diagnostics, which lack the time since the last reception", () => {
      const read = lines(`5C 14 23 08 E000 ${"0100".repeat(7)} 0900 04 5E`);
      assert.deepEqual(read.slice(7), ["modbusBusOverruns 9", "humidity 47 %RH"]);
    });

    it("names a standard application, and not a custom one with the same low bits", () => {
      const names = decode(frame("5C 03 23 90 02 5D 01 03 63 90 02")).objects.map((each) => each.applicationName);
      assert.deepEqual(names, ["CLIMESPACE", undefined]);
    });
  });

  describe("history", () => {
    const ages = (objects) =>
      decode(frame(objects)).objects[0].objects.map(({ age, readings }) => [age, readings[0].value]);

    it("gives the present value, then one more earlier value than its count says", () => {
      assert.deepEqual(ages("78 14 0A 00 3809 D007 9CFF"), [
        [0, 23.6],
        [600, 20],
        [1200, -1],
      ]);
    });

    it("holds up to 17 values, at a period of two bytes in seconds", () => {
      const counts = Array.from({ length: 17 }, (_, step) => 100 - step);
      assert.deepEqual(
        ages(`78 F2 2C01 0D 01 ${counts.map((count) => le(count, 2)).join("")}`),
        counts.map((count, step) => [300 * step, count]),
      );
    });

    it("covers only the object that follows it", () => {
      assert.deepEqual(decode(frame("78 00 3C 04 5E 50 08 A802")).values, { humidity: 47, co2: 680 });
    });

    it("repeats the descriptor of an object that has one", () => {
      assert.deepEqual(lines("78 00 3C 28 00 B004 00 9001"), ["analogInput 12 mA", "analogInput 4 mA"]);
    });

    it("reads a history of an error, and guesses nothing of what follows one", () => {
      assert.deepEqual(lines("78 00 3C 80 00"), ["temperature null °C (faulty)"]);
      const { values, partial } = decode(frame("78 00 3C 80 00 00 3809"));
      assert.deepEqual({ values, partial }, { values: { temperature: null }, partial: true });
    });
  });

  describe("status", () => {
    table(
      [
        ["00 28 02 0A02", "nodeType TyNode", "firmware 2.10"],
        ["00 77", "nodeType 0x77"],
        ["08 C021 80 3412", "reportPeriod 86400 s", "productTest 4660"],
        ["01 02 ABCD 03 20 0401", "hardwareProfile ABCD", "firmwareS1C0 1.4"],
      ],
      0x10,
    );
  });

  describe("unknown codes", () => {
    for (const [what, objects, offset, code, names] of [
      ["object", "7A 00 08 A802", 4, 0x7a, []],
      ["measure type", "40 1D 0000 08 A802", 5, 13, []],
      ["TIC meter", "50 52 08 A802", 5, 0x52, []],
      ["history unit", "78 08 01 08 A802 A802", 5, 2, []],
      ["capture unit", "2A 40 01 08 A802", 5, 8, ["co2"]],
      ["analogue range", "28 03 0100 08 A802", 5, 3, ["co2"]],
      ["analogue precision", "28 40 0100 08 A802", 5, 0x40, ["co2"]],
      ["Modbus function", "5C 03 23 83 02 08 A802", 7, 0x83, ["co2"]],
      ["Modbus sub-function", "5C 05 23 08 0100 FF 08 A802", 8, 1, ["co2"]],
    ]) {
      it(`marks the frame partial at an unknown ${what}, and goes on only if its length is known`, () => {
        const decoded = decode(frame(`04 5E ${objects}`));
        assert.deepEqual([decoded.partial, decoded.unknown.offset, decoded.unknown.objectCode], [true, offset, code]);
        assert.deepEqual(
          readingsOf(decoded).map(({ name }) => name),
          ["humidity", ...names],
        );
      });
    }
  });

  describe("damaged frames", () => {
    for (const [what, input, code, offset] of [
      ["no bytes", Buffer.alloc(0), "TRUNCATED", 0],
      ["half a header", Buffer.of(0), "TRUNCATED", 1],
      ["a size that is too large", "0004003809", "TRUNCATED", 1],
      ["a size that is too small", "0002003809", "MALFORMED", 1],
      ["a reserved frame type", frame("04 5E", 0x02), "UNKNOWN_CODE", 0],
      ["a later protocol version", frame("04 5E", 0x20), "UNKNOWN_CODE", 0],
      ["an object that is cut short", frame("04 5E 00 38"), "TRUNCATED", 5],
      ["an M-Bus meter with fewer objects than it promises", frame("58 05 02 04 5E"), "TRUNCATED", 7],
      ["an M-Bus meter inside another", frame("58 05 01 58 06 00"), "MALFORMED", 5],
      ["a history inside another", frame("78 00 01 78 00 01 04 00 00"), "MALFORMED", 5],
      ["a history with no period", frame("78 00 00 04 5E 5E"), "MALFORMED", 4],
      ["a history whose descriptor changes", frame("78 00 01 28 00 B004 01 9001"), "MALFORMED", 9],
      ["a Modbus object of the wrong size", frame("5C 04 23 90 02 00"), "MALFORMED", 3],
      ["half a Modbus register", frame("5C 06 23 03 0000 01 07"), "MALFORMED", 8],
    ]) {
      it(`refuses ${what}`, () => {
        assert.throws(
          () => decode(input),
          (error) => {
            assert.deepEqual([error.code, error.cause.offset], [code, offset]);
            return new RegExp(`byte ${offset}\\b`, "i").test(error.message);
          },
        );
      });
    }
  });
});
