export type { Notation } from "../common/angles";
export { decode, type Location } from "./decode";
export { encode, type Encodable, type EncodeOptions, type Form } from "./encode";
export type { Component } from "./model";
