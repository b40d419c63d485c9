/* The objects of a status frame (section 3.2). */
import { formatCode } from "../../core/bytes";
import { PLACE_BIT, reading, suffix, type FrameObject, type Reading } from "./model";
import { readBattery } from "./quantities";
import { unknownCode, type Reader } from "./reader";

/** 0x28 is from the vendor's decoder. */
const NODE_TYPES: ReadonlyMap<number, string> = new Map([
  [0x00, "Environnement"],
  [0x01, "Presence"],
  [0x02, "Ambiance"],
  [0x03, "Ambiance V2"],
  [0x08, "Squid"],
  [0x09, "Squid V2"],
  [0x10, "Impulse"],
  [0x20, "TyNess"],
  [0x28, "TyNode"],
]);

interface StatusType {
  readonly name: string;
  readonly read: (reader: Reader, name: string, place: string) => Reading[];
}

function readNodeType(reader: Reader, name: string): Reading[] {
  const code = reader.byte();
  return [{ ...reading(name, NODE_TYPES.get(code) ?? formatCode(code)), code: formatCode(code) }];
}

function readFirmware(reader: Reader, name: string): Reading[] {
  const minor = reader.byte();
  return [reading(name, `${reader.byte()}.${minor}`)];
}

const TYPES: ReadonlyMap<number, StatusType> = new Map<number, StatusType>([
  [0x00, { name: "nodeType", read: readNodeType }],
  // Not in the document, by which it would be a node type with a place. A Squid V2 decoder in public use has it.
  [0x01, { name: "hardwareProfile", read: (reader, name) => [reading(name, reader.hex(reader.byte()))] }],
  [0x02, { name: "firmware", read: readFirmware }],
  [0x04, { name: "batteryLevel", read: (reader, _name, place) => readBattery(reader, place) }],
  [0x08, { name: "reportPeriod", read: (reader, name) => [reading(name, reader.unsigned(2) * 10, "s")] }],
  [0x80, { name: "productTest", read: (reader, name) => [reading(name, reader.unsigned(2))] }],
]);

export function readStatus(reader: Reader, list: FrameObject[]): void {
  const head = reader.byte();
  const code = TYPES.has(head) ? head : head & ~PLACE_BIT;
  const type = TYPES.get(code);
  if (!type) throw unknownCode("object", head, reader.offset - 1);
  const object = reader.open(head - code, code, type.name);
  const place = suffix(object.socket, object.channel);
  object.readings = type.read(reader, type.name + place, place);
  list.push(object);
}
