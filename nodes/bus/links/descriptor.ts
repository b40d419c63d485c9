/*
 * Reads and writes an open port's non-blocking descriptor in the event loop itself. serialport's stream goes through
 * the thread pool three times for each transaction, which costs more than all the rest of it, and leaves a reply
 * waiting while four slow disk writes hold the pool.
 */
import { readSync, writeSync } from "node:fs";
import { messageOf } from "../../core/errors";
import type { Link, LinkEvents } from "./link";

/** What serialport's bindings for Linux and macOS make public. `fd` is null once the port is closed. */
export interface Descriptor {
  readonly fd: number | null;
  readonly poller: { once(event: "readable", listener: (error: Error | null) => void): unknown };
}

const chunk = Buffer.allocUnsafe(4096);

/** Starts reading, and gives the function that writes. */
export function useDescriptor(port: Descriptor, { data, lost }: LinkEvents): Link["write"] {
  /** Gives the count of bytes moved, or undefined if the port is closed, not ready or has failed. */
  function attempt(move: (fd: number) => number): number | undefined {
    try {
      return port.fd === null ? undefined : move(port.fd);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "EAGAIN" && code !== "EINTR") lost(messageOf(error));
      return undefined;
    }
  }

  function readable(error: Error | null): void {
    const length = error ? 0 : attempt((fd) => readSync(fd, chunk));
    // A port that is ready and has nothing has hung up.
    if (length === 0) lost(error?.message ?? "the port hung up");
    else if (port.fd !== null) port.poller.once("readable", readable);
    if (length) data(Buffer.from(chunk.subarray(0, length)));
  }

  port.poller.once("readable", readable);
  // A port takes less than a frame only when thousands of bytes are stuck in it. The rest is dropped, and the request
  // times out: sent later, it would be answered out of turn.
  return (bytes) => void attempt((fd) => writeSync(fd, bytes));
}
