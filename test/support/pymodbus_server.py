"""Serves the units described by the JSON in argv[1], and prints "ready". See pymodbus.js."""

import asyncio
import json
import sys

from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
from pymodbus.device import ModbusDeviceIdentification
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer, ModbusSocketFramer

FRAMERS = {"rtu": ModbusRtuFramer, "ascii": ModbusAsciiFramer, "mbap": ModbusSocketFramer}


def block(runs: dict) -> ModbusSparseDataBlock:
    values = {int(start) + offset: value for start, run in runs.items() for offset, value in enumerate(run)}
    return ModbusSparseDataBlock(values or {0xFFFF: 0})


def unit(spec: dict) -> ModbusSlaveContext:
    registers = block(spec.get("registers", {}))
    return ModbusSlaveContext(hr=registers, ir=registers, co=block(spec.get("coils", {})), zero_mode=True)


async def main(spec: dict) -> None:
    context = ModbusServerContext({int(key): unit(value) for key, value in spec["units"].items()}, single=False)
    identity = ModbusDeviceIdentification(info=dict(enumerate(spec["identity"])))
    framer = FRAMERS[spec["framing"]]
    if "path" in spec:
        server = ModbusSerialServer(context, framer, identity, port=spec["path"], ignore_missing_slaves=True)
        await server.start()
    else:
        address = ("127.0.0.1", spec["port"])
        server = ModbusTcpServer(context, framer, identity, address, allow_reuse_address=True)
        serving = asyncio.create_task(server.serve_forever())
        await asyncio.wait([server.serving, serving], return_when=asyncio.FIRST_COMPLETED)
    print("ready", flush=True)
    await asyncio.Event().wait()


asyncio.run(main(json.loads(sys.argv[1])))
