const assert = require("node:assert/strict");
const { decode, frame, le, lines } = require("./support");

const values = (objects) => decode(frame(objects)).values;
const counting = (count, size) => Array.from({ length: count }, (_, index) => le(index + 1, size)).join("");
const numbered = (names, unit) => names.split(" ").map((name, index) => `tic${name} ${index + 1} ${unit}`);
const each = (count, read) => Array.from({ length: count }, (_, code) => read(code)).join(",");

describe("ewattch TIC meters", () => {
  for (const [code, subscription, names] of [
    ["00", "Base", "Base"],
    ["20", "HP/HC", "Hc Hp"],
    ["40", "EJP", "Hn Pm"],
    ["60", "Tempo", "HcBleu HcBlanc HcRouge HpBleu HpBlanc HpRouge"],
  ]) {
    it(`reads a Bleu meter on ${subscription}`, () => {
      assert.deepEqual(lines(`50 10 37 ${code} ${counting(names.split(" ").length, 4)}`), [
        "ticMeter Bleu",
        "ticStatus ok",
        `ticSubscription ${subscription}`,
        "ticPeriod Base",
        ...numbered(names, "Wh"),
      ]);
    });
  }

  for (const [code, subscription, names] of [
    ["0A", "TV A5 BASE", "P Hph Hch Hpe Hce"],
    ["0B", "TV A8 BASE", "P Hph Hch Hpd Hcd Hpe Hce Ja"],
    ["10", "TV A5 EJP", "Pm Hh Hpe Hce"],
    ["11", "TV A8 EJP", "Pm Hh Hd Hpe Hce Ja"],
    ["12", "TV A8 MOD", "Pm Hm Dsm Scm"],
  ]) {
    it(`reads an Emeraude meter on ${subscription}, with signed powers`, () => {
      assert.deepEqual(lines(`50 40 ${code} 01 FEFF DFFF ${counting(names.split(" ").length, 3)}`).slice(2), [
        `ticSubscription ${subscription}`,
        "ticPeriod PM",
        "ticActivePower -2 kW",
        "ticReactivePower -33 kvar",
        ...numbered(names, "kWh"),
      ]);
    });
  }

  it("names every tariff period, and shows the code of one that has no name", () => {
    assert.equal(
      each(12, (code) => values(`50 10 37 ${le(code, 1)} 00000000`).ticPeriod),
      "Base,HC,HP,HN,PM,HC Bleu,HC Blanc,HC Rouge,HP Bleu,HP Blanc,HP Rouge,0x0B",
    );
    assert.equal(
      each(17, (code) => values(`50 40 10 ${le(code, 1)} 00000000 ${counting(4, 3)}`).ticPeriod),
      "P,PM,HH,HP,HC,HPH,HCH,HPE,HCE,HPD,HCD,JA,HD,HM,DSM,SCM,0x10",
    );
    assert.deepEqual(
      ["11", "12", "21", "22", "23", "44", "13"].map((code) => values(`50 20 ${code} ${counting(4, 3)}`).ticPeriod),
      ["HPE", "HCE", "HPH", "HCH", "P", "PM", "0x13"],
    );
  });

  it("names every PME-PMI subscription", () => {
    assert.equal(
      each(16, (code) => values(`50 30 ${le(code, 1)} 00 ${counting(6, 3)}`).ticSubscription),
      "TJ MU,TJ LU,TJ LU-SD,TJ LU-P,TJ LU-PH,TJ LU-CH,TJ EJP,TJ EJP-SD,TJ EJP-PM,TJ EJP-HH," +
        "TV A5 BASE,TV A8 BASE,BT 4 SUP36,BT 5 SUP36,HTA 5,HTA 8",
    );
  });

  it("keeps the PME-PMI indexes of each tariff period apart", () => {
    assert.equal(values(`50 30 0C 05 ${counting(6, 3)}`).ticHphActiveEnergy, 1);
    assert.equal(values(`50 30 0C 20 ${counting(6, 3)}`).ticPeriod32PreviousActiveEnergy, 4);
  });

  it("reads a Linky, with and without production, and ignores the reserved bits", () => {
    assert.deepEqual(lines(`50 50 37 E2 ${le(999999999, 4)}`).slice(2), [
      "ticPeriod 2",
      "ticConsumedEnergy 999999999 Wh",
    ]);
    assert.deepEqual(lines(`51 21 51 37 01 ${le(1e9, 4)} ${le(7, 4)}`).slice(3), [
      "ticS1C1ConsumedEnergy 1000000000 Wh (suspect)",
      "ticS1C1InjectedEnergy 7 Wh",
    ]);
  });

  it("reads a Saphir", () => {
    assert.deepEqual(lines(`50 60 37 485020 CEFF ${counting(8, 4)}`), [
      "ticMeter Saphir",
      "ticStatus ok",
      "ticPeriod HP",
      "ticTanPhi -0.5",
      ...numbered("Index1 Index2 Index3 Index4 Index5 Index6 Index7 Index8", "Wh"),
    ]);
  });

  for (const [code, ticMeter, ticStatus] of [
    ["00", undefined, "no meter detected"],
    ["0E", undefined, "garbled data"],
    ["0F", undefined, "unknown meter"],
    ["18", "Bleu", "labels not understood"],
    ["1F", "Bleu", "labels not understood"],
    ["2F", "Jaune", "labels not understood"],
    ["3F", "PME-PMI", "labels not understood"],
    ["4E", "Emeraude", "meter version 2.4 has no usable data"],
    ["4F", "Emeraude", "labels not understood"],
    ["5F", "Linky", "labels not understood"],
    ["6F", "Saphir", "labels not understood"],
  ]) {
    it(`reports the fault ${code}, and reads on`, () => {
      assert.deepEqual(values(`50 ${code} 0C 1201`), {
        ...(ticMeter && { ticMeter }),
        ticStatus,
        tic: null,
        pulseCount: 274,
      });
    });
  }

  it("stops at a subscription that leaves the number of indexes unknown", () => {
    for (const objects of [`50 10 37 80 ${counting(2, 4)}`, `50 40 0C 00 00000000 ${counting(4, 3)}`]) {
      const decoded = decode(frame(objects));
      assert.match(decoded.unknown.message, /Unknown TIC subscription/);
      assert.deepEqual(Object.keys(decoded.values), ["ticMeter", "ticStatus"]);
    }
  });
});
