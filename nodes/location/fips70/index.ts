export { decode, encode, write, type Location, type Written } from "./codec";
export type { DatumShift } from "./datum";
export type { Grid } from "./grid";
export { loadGrid, readGrid } from "./grid-file";
export type { DecodeOptions, EncodeOptions, Quadrant, System } from "./options";
export { zones, type Zone } from "./zones";
