export { readEnvelope, type Device, type Envelope, type EventEnvelope, type FrameEnvelope } from "./envelope";
export type { EventReason, Network } from "./networks";
