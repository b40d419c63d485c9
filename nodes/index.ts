/* The codecs as a plain library, for function nodes and scripts. Nothing here loads Node-RED. */
export { ERROR_CODES, FieldstationError, type ErrorCode } from "./core/errors";
export { QUALITIES, type Observation, type Quality } from "./core/observation";
export type { Bounds, Cell, Position } from "./core/position";

export * as digipin from "./location/digipin";
