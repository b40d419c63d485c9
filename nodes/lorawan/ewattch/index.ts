export type { Command, CommandName, RelayState, Slot } from "./commands";
export { decode, type DecodeOptions, type DecodedFrame } from "./decode";
export { encode, type Downlink } from "./encode";
export type { Frame, FrameObject, FrameType, Reading } from "./model";
