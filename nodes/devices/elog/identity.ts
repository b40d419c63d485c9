import { readIdentification } from "../../bus/modbus/queries";
import type { Detector } from "../../bus/polling/driver";
import type { Unit } from "../../bus/unit";
import { FieldstationError, show } from "../../core/errors";

/** What `msg.device` says of a logger. */
export type Identity = Readonly<Record<string, string>>;

export const UNIDENTIFIED: Identity = { model: "E-Log" };

const MAKER = /LSI.?Lastem/i;

/** Vendor, product and version (3.2.7). The logger gives all three in one reply. */
async function readObjects(unit: Unit): Promise<string[]> {
  const { objects } = await unit.ask(readIdentification(0));
  return [0, 1, 2].map((id) => (objects.get(id) ?? "").replace(/[^ -~]+/g, " ").trim());
}

function identityOf([vendor = "", product = "", firmware = ""]: readonly string[]): Identity {
  const [, model, serialNumber = "", userSerialNumber = ""] = /^(.*?); *Serial *([^/]*)\/(.*)$/.exec(product) ?? [];
  return model === undefined
    ? { vendor, model: product, firmware }
    : { vendor, model, serialNumber, userSerialNumber, firmware };
}

export const detectLogger: Detector = async (unit) => {
  const objects = await readObjects(unit);
  return MAKER.test(objects[0] ?? "") ? identityOf(objects).model : undefined;
};

/** Reads the identity by function 43, and fails if it is another maker's. */
export async function readIdentity(unit: Unit): Promise<Identity> {
  const objects = await readObjects(unit);
  if (MAKER.test(objects[0] ?? "")) return identityOf(objects);
  const model = objects.slice(0, 2).join(" ").trim();
  const message = `Unit ${unit.id} identifies as ${show(model)}, not as an LSI Lastem logger`;
  throw new FieldstationError("WRONG_MODEL", message, { unitId: unit.id, model });
}
