import { formatCode } from "../../core/bytes";
import * as node from "./housekeeping";
import * as measure from "./measures";
import { float, scalar, wind, type Layout, type Scalar } from "./measures";

export interface DataType {
  /** The id as the document prints it. */
  readonly type: string;
  readonly name: string;
  readonly read: Layout;
}

const CONDUCTIVITY: Scalar = { size: 3, bits: 22, alarms: true, exponent: -1 };
const TEMPERATURE: Scalar = { size: 2, bits: 14, alarms: true, offset: -2732, exponent: -1, error: 0 };
const COARSE_TEMPERATURE: Scalar = { size: 1, step: 5, offset: -500, exponent: -1, error: 255 };
const TEMPERATURE_CHANGE: Scalar = { size: 2, signed: true, exponent: -1, error: -0x8000 };
const WATER_CONTENT: Scalar = { size: 2, bits: 14, exponent: -2, max: 100 };

function beyondRevision8(layout: Layout): Layout {
  return (cursor, item, out) => {
    layout(cursor, item, out);
    item.beyondRevision8 = true;
  };
}

/** §3.4, and two types that only the network's own decoder has. */
const ROWS: readonly (readonly [id: number, name: string, layout: Layout])[] = [
  [0x00, "TimestampUTC", node.timestamp],
  [0x01, "BattVoltageMV", node.battery],
  [0x02, "TempDegC", scalar("temperature", "celsius", TEMPERATURE)],
  [0x03, "TempDegCLowRes", scalar("temperature", "celsius", COARSE_TEMPERATURE)],
  [0x04, "PressAtmoHPa", scalar("airPressure", "hectopascals", { size: 2, offset: 70_000, exponent: -2 })],
  [0x05, "AirHumidityRelPercent", scalar("humidity", "percent", { size: 1, step: 5, exponent: -1, max: 100 })],
  [0x06, "GeographicalPosition3D", node.position({ withAltitude: true })],
  [0x07, "GeographicalPosition2D", node.position({ withAltitude: false })],
  [0x08, "IlluminanceLux", scalar("illuminance", "lux", { size: 2 })],
  [0x09, "IlluminanceLuxHiRes", scalar("illuminance", "lux", { size: 4, exponent: -4 })],
  [0x0a, "SolutionConductivitySCm", scalar("conductivitySiemens", "siemensPerCm", { size: 3, step: 5, exponent: -2 })],
  [0x0b, "DigitalInput", measure.digitalInput],
  [0x0c, "VoltageV", scalar("voltage", "volts", { size: 2, signed: true, exponent: -2 })],
  [0x0d, "Acceleration3DG", measure.acceleration],
  [0x0e, "RainAmountMM", measure.rain],
  [0x0f, "BattVoltageFlagsMV", node.batteryWithFlags],
  [0x10, "SoilMoistureCb", measure.soil({ withFrequency: false })],
  [0x11, "SoilMoistureCbDegCHz", measure.soil({ withFrequency: true })],
  [0x12, "SolutionConductivityUSCm", scalar("conductivity", "microsiemensPerCm", CONDUCTIVITY)],
  [0x13, "SolutionConductivityMSCm", scalar("conductivityMillisiemens", "millisiemensPerCm", CONDUCTIVITY)],
  [0x14, "PressurePa", measure.pressure],
  [0x15, "Config", node.config],
  [0x16, "WindSpeedDirection", wind("wind", "both")],
  [0x17, "WindSpeedMS", wind("wind", "speed")],
  [0x18, "WindDirectionDegN", wind("wind", "direction")],
  [0x19, "SolarIrradianceWM2", scalar("irradiance", "wattsPerSquareMetre", { size: 2, bits: 14, exponent: -1 })],
  [0x1a, "RadioactivityBqM3", measure.radioactivity],
  [0x1b, "HeaterStatus", measure.heater],
  [0x1c, "DepthCm", measure.depth],
  [0x1d, "RelativeDielectricPermittivity", float("permittivity", "permittivity")],
  [0x1e, "SoilVolumetricWaterContentPercent", scalar("waterContent", "percent", WATER_CONTENT)],
  [0x1f, "TruebnerSMT100Raw", scalar("smt100Raw", "raw", { size: 2 })],
  [0x20, "LevelM", scalar("level", "metres", { size: 2, exponent: -3 })],
  [0x21, "SolutionSpecificConductivityUSCm", scalar("specificConductivity", "microsiemensPerCm", CONDUCTIVITY)],
  [
    0x22,
    "SolutionSpecificConductivityMSCm",
    scalar("specificConductivityMillisiemens", "millisiemensPerCm", CONDUCTIVITY),
  ],
  [0x23, "SensorTypeMM3Hash32", node.sensorType],
  [0x24, "ConfigMM3Hash32", node.configHash],
  [0x25, "WindAvgSpeedDirection", wind("windAverage", "both")],
  [0x26, "WindAvgSpeedMS", wind("windAverage", "speed")],
  [0x27, "WindAvgDirectionDegN", wind("windAverage", "direction")],
  [0x28, "WindGustSpeedDirection", wind("windGust", "both")],
  [0x29, "WindGustSpeedMS", wind("windGust", "speed")],
  [0x2a, "WindGustDirectionDegN", wind("windGust", "direction")],
  [0x2b, "AppSoftwareVersionMMPHash32", node.softwareVersion],
  [0x2c, "ResetSource", node.resetSource],
  [0x31, "DeltaTempDegC", scalar("deltaTemperature", "celsius", TEMPERATURE_CHANGE)],
  [0x32, "VoltvvList", beyondRevision8(measure.voltageList)],
  [0x34, "ConcentrationUgL", beyondRevision8(float("concentration", "microgramsPerLitre"))],
];

export const DATA_TYPES: ReadonlyMap<number, DataType> = new Map(
  ROWS.map(([id, name, read]) => [id, { type: formatCode(id), name, read }]),
);
