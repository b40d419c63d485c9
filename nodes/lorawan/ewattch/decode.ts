import { toBytes, type TextEncoding } from "../../core/bytes";
import { isUsable, type Value } from "../../core/observation";
import { isFrame, readFrame } from "./frame";
import type { Frame } from "./model";
import { eachReading } from "./observations";

export interface DecodeOptions {
  /** How text is read. By default, the frame's header settles whether it is hex or base64. */
  readonly encoding?: TextEncoding;
}

export interface DecodedFrame extends Frame {
  /** The present value of each name, or null where the device reports an error. */
  values: Record<string, Value>;
}

/**
 * Reads an uplink or a downlink, given as bytes, hex or base64. A damaged frame throws. One with an unknown object comes
 * back with the values before that, and `partial` set.
 */
export function decode(bytes: Uint8Array | readonly number[] | string, options: DecodeOptions = {}): DecodedFrame {
  const { frame } = readFrame(toBytes(bytes, { encoding: options.encoding, plausible: isFrame }));
  const values: Record<string, Value> = {};
  eachReading(frame.objects, ({ name, value, quality }, age) => {
    if (age === 0) values[name] = isUsable(quality) ? value : null;
  });
  return { values, ...frame };
}
