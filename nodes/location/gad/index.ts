export { decode, encode, encodeWithWarnings, type DecodeOptions, type EncodeOptions, type Encoded } from "./codec";
export type { PolygonSide } from "./outline";
export type { Area, DecodedArea, DecodedVelocity, Kind, Velocity } from "./types";
