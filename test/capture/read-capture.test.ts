import path from "node:path";
import { expect, test } from "vitest";
import { toHex } from "../../src/base/bits.js";
import { PacketList } from "../../src/capture/packet-list.js";
import { readCapture } from "../../src/capture/read-capture.js";
import { folderWith } from "../cli/command.js";
import { pcap } from "./pcap.js";

function hexOf(packets: PacketList): string[] {
  return Array.from({ length: packets.count }, (_, index) => toHex(packets.at(index)));
}

function read(bytes: Buffer): string[] {
  return hexOf(readCapture(path.join(folderWith({ "in.pcap": bytes }), "in.pcap")));
}

test.each([false, true])("reads every packet (big-endian: %s)", (bigEndian) => {
  expect(read(pcap(["0102", "", "030405"], { bigEndian }))).toEqual(["0102", "", "030405"]);
});

test("a capture may hold no packet", () => {
  expect(read(pcap([]))).toEqual([]);
});

test.each([
  ["the file is empty", Buffer.alloc(0)],
  ["not a pcap file", Buffer.from("packet 0 00")],
  ["pcapng", pcap([], { magic: 0x0a0d0d0a })],
  ["nanosecond", pcap([], { magic: 0xa1b23c4d })],
  ["Linux cooked (113), not Ethernet", pcap([], { linkType: 113 })],
  ["packet 1 was cut by the snap length, to 2 of its 5 bytes", pcap(["0102"], { lost: 3 })],
])("names the cause: %s", (cause, bytes) => {
  expect(() => read(bytes)).toThrow(cause);
});

test("notices a cut anywhere but between packets", () => {
  const whole = pcap(["0102", "0304"]);
  for (let length = 1; length < whole.length; length++) {
    if (length !== 24 && length !== 42) expect(() => read(whole.subarray(0, length))).toThrow("cut short");
  }
});

test("a packet list keeps copies as it grows", () => {
  const packets = new PacketList();
  const buffer = Buffer.alloc(8);
  const wanted = Array.from({ length: 3000 }, (_, index) => {
    buffer.writeUInt16BE(index);
    packets.append(buffer, 3);
    return buffer.toString("hex", 0, 3);
  });
  expect(hexOf(packets)).toEqual(wanted);
});
