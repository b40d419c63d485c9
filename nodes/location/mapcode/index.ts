export { ALPHABETS, type Alphabet } from "./alphabets";
export { decode, decodeCell, type DecodeOptions, type Decoded, type MapcodeCell } from "./decode";
export { encode, encodeAll, type EncodeOptions } from "./encode";
export { territories, type TerritoryInfo } from "./territory-codes";
