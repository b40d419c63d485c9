import { hasCode, type FieldstationError } from "../../core/errors";

/** Modbus application protocol, 7. */
export const EXCEPTION = { illegalFunction: 1, illegalAddress: 2, illegalValue: 3, deviceFailure: 4 } as const;

const MEANINGS: Readonly<Record<number, string>> = {
  1: "it does not have this function",
  2: "it does not have this address",
  3: "it does not accept this value",
  4: "it failed while carrying out the request",
  5: "it needs more time",
  6: "it is busy",
  8: "its memory has a parity error",
  10: "the gateway has no path to it",
  11: "it did not reply to the gateway",
};

export function standardMeaning(exception: number): string {
  return MEANINGS[exception] ?? "the reason is not a standard one";
}

/** Whether a Modbus TCP gateway sends this code in place of a unit that is not there. */
export function isGatewayException(exception: number): boolean {
  return exception === 10 || exception === 11;
}

/** Whether the unit refused a request, with this exception code if one is given. */
export function isException(error: unknown, exception?: number): error is FieldstationError {
  return hasCode(error, "DEVICE_EXCEPTION") && (exception === undefined || error.cause?.exception === exception);
}
