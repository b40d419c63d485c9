/* Builds frames for the tests, from the document's layouts. */

function le(value, size) {
  const bytes = Buffer.alloc(size);
  if (value < 0) bytes.writeIntLE(value, 0, size);
  else bytes.writeUIntLE(value, 0, size);
  return bytes.toString("hex");
}

const block = (channel, ...items) => le((channel << 3) | items.length, 1) + items.join("");
const clearing = (channel, ...items) => le(0x80 | (channel << 3) | items.length, 1) + items.join("");
const frame = (...blocks) => Buffer.from(`C1${blocks.join("")}`.replaceAll(" ", ""), "hex");
const stamp = (time) => `00${le((Date.parse(time) - Date.parse("2000-01-01T00:00:00Z")) / 1000, 4)}`;
const position = (...degrees) => `07${degrees.map((value) => le(Math.round((value + 180) * 40000), 3)).join("")}`;
const humidity = (percent) => `05${le(percent * 2, 1)}`;

const alarms = (name, low, high) => ({ [`${name}AlarmLow`]: [low, ""], [`${name}AlarmHigh`]: [high, ""] });

/** Items of each type that has a value, worked out from §3.4: [hex, {name: [value, unit, quality, seconds covered]}]. */
const MEASURES = [
  ["01 100E", { batteryVoltage: [3.6, "V"] }],
  ["02 980B", { temperature: [23.6, "°C"], ...alarms("temperature", false, false) }],
  ["02 FFBF", { temperature: [1365.1, "°C"], ...alarms("temperature", false, true) }],
  ["02 0140", { temperature: [-273.1, "°C"], ...alarms("temperature", true, false) }],
  ["02 0080", { temperature: [null, "°C", "faulty"], ...alarms("temperature", false, true) }],
  ["03 00", { temperature: [-50, "°C"] }],
  ["03 FE", { temperature: [77, "°C"] }],
  ["03 FF", { temperature: [null, "°C", "faulty"] }],
  ["04 5D7A", { airPressure: [1013.25, "hPa"] }],
  ["05 C8", { humidity: [100, "%"] }],
  ["05 C9", { humidity: [100.5, "%", "invalid"] }],
  ["06 40D189 60C16F 88EB0C", { latitude: [45.8, "°"], longitude: [3.1, "°"], altitude: [1467.28, "m"] }],
  ["07 C04059 80B942", { latitude: [-33.768, "°"], longitude: [-70.6784, "°"] }],
  ["07 FFFFFF 00DD6D", { latitude: [239.430375, "°", "invalid"], longitude: [0, "°", "invalid"] }],
  ["08 FFFF", { illuminance: [65535, "lx"] }],
  ["09 FFFFFFFF", { illuminance: [429496.7295, "lx"] }],
  ["0A 030001", { conductivitySiemens: [3276.95, "S/cm"] }],
  ["0B 0B", { digitalInput5: [true, ""] }],
  ["0C 0080", { voltage: [-327.68, "V"] }],
  ["0D 18FC 0100 D503", { accelerationX: [-1, "g"], accelerationY: [0.001, "g"], accelerationZ: [0.981, "g"] }],
  ["0E 100E00 1880", { rain: [2.4, "mm", "good", 3600], rainAlarm: [false, ""] }],
  ["0F A2E1", { batteryVoltage: [4.18, "V"], batteryLow: [false, ""] }],
  ["10 7F7F FE", { soilMoisture511cm: [254, "cbar"], ...alarms("soilMoisture511cm", true, false) }],
  ["10 1E FF", { soilMoisture30cm: [null, "cbar", "faulty"], ...alarms("soilMoisture30cm", false, false) }],
  ["10 00 2D", { soilMoisture0cm: [45, "cbar", "invalid"], ...alarms("soilMoisture0cm", false, false) }],
  [
    "11 0A 05 FF FFFFFF7F",
    {
      soilMoisture10cm: [5, "cbar"],
      ...alarms("soilMoisture10cm", false, false),
      soilTemperature10cm: [null, "°C", "missing"],
      soilFrequency10cm: [268435455, "Hz"],
    },
  ],
  ["12 FFFFBF", { conductivity: [419430.3, "µS/cm"], ...alarms("conductivity", false, true) }],
  ["13 7B0040", { conductivityMillisiemens: [12.3, "mS/cm"], ...alarms("conductivityMillisiemens", true, false) }],
  ["14 02760FA0", { absolutePressure: [101325, "Pa"], ...alarms("absolutePressure", false, true) }],
  ["14 FFFFFF5F", { gaugePressure: [-26843545.5, "Pa"], ...alarms("gaugePressure", true, false) }],
  ["14 00000010", { gaugePressure: [0, "Pa"], ...alarms("gaugePressure", false, false) }],
  ["16 0EE943", { windDirectionCorrected: [270, "°", "corrected"], windSpeed: [5, "m/s"] }],
  ["17 FEDF", { windSpeed: [81.9, "m/s"] }],
  ["17 6420", { windSpeedCorrected: [1, "m/s", "corrected"] }],
  ["18 68FD", { windDirection: [360, "°"] }],
  ["18 5A02", { windDirectionCorrected: [90, "°", "corrected"] }],
  ["18 6901", { windDirection: [361, "°", "invalid"] }],
  ["19 FFFF", { irradiance: [1638.3, "W/m²"] }],
  ["1A 7F", { radioactivity: [127, "Bq/m³"] }],
  ["1A FFFFFFFF0F", { radioactivity: [4294967295, "Bq/m³"] }],
  ["1B 01", { heater: [true, ""] }],
  ["1B FE", { heater: [false, ""] }],
  ["1C 7F", { depth: [127, "cm"] }],
  ["1C FFFF", { depth: [32767, "cm"] }],
  ["1D 9A999D41", { permittivity: [19.7, ""] }],
  ["1D 0000C07F", { permittivity: [null, "", "invalid"] }],
  ["1E 80CD", { waterContent: [34.56, "%"] }],
  ["1F 409C", { smt100Raw: [40000, ""] }],
  ["20 FFFF", { level: [65.535, "m"] }],
  ["21 E11000", { specificConductivity: [432.1, "µS/cm"], ...alarms("specificConductivity", false, false) }],
  [
    "22 0100C0",
    { specificConductivityMillisiemens: [0.1, "mS/cm"], ...alarms("specificConductivityMillisiemens", true, true) },
  ],
  ["25 0EE903 58C203", { windAverageDirection: [270, "°", "good", 600], windAverageSpeed: [5, "m/s", "good", 600] }],
  ["26 F421 780000", { windAverageSpeedCorrected: [5, "m/s", "corrected", 120] }],
  ["27 6701 FFFFFF", { windAverageDirection: [359, "°", "good", 4095] }],
  [
    "28 2DA08F 030000",
    { windGustDirection: [45, "°", "good", 3], windGustSpeedCorrected: [20, "m/s", "corrected", 3] },
  ],
  ["29 D007 031000", { windGustSpeed: [20, "m/s", "good", 3] }],
  ["2A B402 030000", { windGustDirectionCorrected: [180, "°", "corrected", 3] }],
  ["2C F1", { resetSource: ["BOR", ""] }],
  ["2C 09", { resetSource: ["firewall", ""] }],
  ["2C 0A", { resetSource: ["reserved10", ""] }],
  ["31 0180", { deltaTemperature: [-3276.7, "°C"] }],
  ["31 0080", { deltaTemperature: [null, "°C", "faulty"] }],
  [
    `32 ${[100, 200, -300, 400, 500, 600, 700, 800, 1250].map((value) => le(value, 4)).join("")}`,
    {
      ...Object.fromEntries([1, 2, -3, 4, 5, 6, 7, 8].map((volts) => [`analogInput${Math.abs(volts)}`, [volts, "V"]])),
      batteryVoltage: [12.5, "V"],
    },
  ],
  ["34 00004841", { concentration: [12.5, "µg/L"] }],
];

/** Items of the other types: [hex, what they say of their channel]. */
const FACTS = [
  ["15 01 06 6DC3A9736F31", { name: "méso1" }],
  ["15 02 00", { uniqueId: "" }],
  ["15 C3 E5 5348543335", { type: "SHT35" }],
  ["15 04 03 312E30", { firmware: "1.0" }],
  ["15 05 03 E974E9", { experiment: "été" }],
  ["15 06 03 363030", { readPeriod: 600 }],
  ["15 07 01 30", { configPeriod: 0 }],
  ["15 08 02 3168", { gpsPeriod: "1h" }],
  ["15 09 02 3037", { parameter9: "07" }],
  ["23 46A94225", { sensorTypeHash: "2542A946", sensorType: "SHT35" }],
  ["23 01000000", { sensorTypeHash: "00000001" }],
  ["24 EFBEADDE", { configHash: "DEADBEEF" }],
  ["2B 2304 78563412", { softwareVersion: "1.2.3", softwareHash: "12345678" }],
  ["2B FFFF 00000080", { softwareVersion: "31.63.15-dev", softwareHash: "80000000" }],
];

module.exports = { FACTS, MEASURES, block, clearing, frame, humidity, le, position, stamp };
