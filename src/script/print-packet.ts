// Packets as the lines of a test.
import { toHex } from "../base/bits.js";
import { describeValue } from "../control/describe.js";
import { describePacket, printParts, type DescribeOptions } from "../packet/describe.js";
import { printDigits } from "./hex-data.js";

/** With `formats` and `headers`, the program's own headers are used. Without, only the common protocols. */
export type PacketNames = Omit<DescribeOptions, "naming">;

/** A `packet` line that sends exactly these bytes, of which there must be at least one. */
export function printPacketLine(port: number, packet: Uint8Array, names: PacketNames = {}): string {
  const parts = describePacket(packet, { ...names, naming: "fewest" });
  return `packet ${port} ${printParts(parts, describeValue)}`;
}

/** An `expect` line that accepts exactly these bytes, at a port or at a place in a network. */
export function printExpectLine(port: number | string, packet: Uint8Array, names: PacketNames = {}): string {
  const parts = describePacket(packet, { ...names, naming: "all" });
  const hasLayers = parts.some(({ kind }) => kind === "layer");
  const data = hasLayers ? [printParts(parts, describeValue)] : printDigits(toHex(packet));
  return ["expect", port, ...data, "$"].join(" ");
}
