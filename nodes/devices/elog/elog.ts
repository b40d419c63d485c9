import { pollNode } from "../../bus/poll-node";
import { detectLogger } from "./identity";
import { modbusDriver } from "./modbus-driver";
import { ModbusLogger } from "./modbus-model";
import { ELOG_FIELDS } from "./settings";

export default pollNode({
  type: "elog",
  icon: "fieldstation-logger.svg",
  unitIds: { min: 1, max: 200 },
  fields: ELOG_FIELDS,
  detect: detectLogger,
  protocol: ({ protocol }) => (protocol === "tty" ? "TTY" : "Modbus"),
  drive: modbusDriver,
  simulate: (unitId, settings) => new ModbusLogger(unitId, settings),
});
