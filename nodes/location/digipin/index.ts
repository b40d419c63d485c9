export { decode, encode, type EncodeOptions, type Grouping } from "./codec";
