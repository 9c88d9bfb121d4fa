import { appendFileSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { toHex } from "../../src/base/bits.js";
import { PacketList } from "../../src/capture/packet-list.js";
import { readCapture } from "../../src/capture/read-capture.js";
import { CaptureWriter, writeCapture } from "../../src/capture/write-capture.js";
import { folderWith } from "../cli/command.js";
import { pcap } from "./pcap.js";
import { pcapng } from "./pcapng.js";

const NG = pcapng(false);

function hexOf(packets: PacketList): string[] {
  return Array.from({ length: packets.count }, (_, index) => toHex(packets.at(index)));
}

function fileWith(bytes: Buffer): string {
  return path.join(folderWith({ "in.pcap": bytes }), "in.pcap");
}

function read(bytes: Buffer): string[] {
  return hexOf(readCapture(fileWith(bytes)));
}

function timesOf(file: string): number[] {
  const packets = readCapture(file, undefined, { timed: true });
  return Array.from({ length: packets.count }, (_, index) => packets.timeAt(index));
}

test.each([false, true])("reads every packet (big-endian: %s)", (bigEndian) => {
  expect(read(pcap(["0102", "", "030405"], { bigEndian }))).toEqual(["0102", "", "030405"]);
});

test.each([false, true])(
  "leaves out a frame check sequence that is announced (big-endian: %s)",
  (bigEndian) => {
    const frame = "0102c1c2c3c4";
    expect(read(pcap([frame], { bigEndian, linkType: 0x2400_0001 }))).toEqual(["0102"]);
    expect(read(pcap([frame], { bigEndian, linkType: 0x2000_0001 }))).toEqual([frame]);
    const blocks = pcapng(bigEndian);
    const section = (...rest: Buffer[]) => read(Buffer.concat([blocks.section(), ...rest]));
    expect(section(blocks.interface({ fcsLength: 32 }), blocks.packet(frame))).toEqual(["0102"]);
    expect(section(blocks.interface({ fcsLength: 4 }), blocks.simple(frame))).toEqual(["0102"]);
    expect(section(blocks.interface(), blocks.packet(frame, { flags: 4 << 5 }))).toEqual(["0102"]);
    expect(section(blocks.interface(), blocks.packet(frame, { flags: 1 }))).toEqual([frame]);
  },
);

test("a capture may hold no packet", () => {
  expect(read(pcap([]))).toEqual([]);
});

test.each([
  ["the file is empty", Buffer.alloc(0)],
  ["compressed with zstd", Buffer.from("28b52ffd00", "hex")],
  ["not a pcap file", Buffer.from("packet 0 00")],
  ["packet 1 claims 4294967295 bytes", Buffer.concat([pcap([]), Buffer.alloc(16, 0xff)])],
  [
    "raw IP (101), not Ethernet",
    Buffer.concat([NG.section(), NG.interface({ linkType: 101 }), NG.packet("01")]),
  ],
  ["to 1 of its 4 bytes", Buffer.concat([NG.section(), NG.interface(), NG.packet("01", { lost: 3 })])],
  ["to 1 of its 2 bytes", Buffer.concat([NG.section(), NG.interface({ snapLength: 1 }), NG.simple("0102")])],
  ["names interface 0, which is not described", Buffer.concat([NG.section(), NG.packet("01")])],
  ["the block at byte 28 claims 0 bytes", Buffer.concat([NG.section(), Buffer.alloc(12)])],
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

test.each([false, true])("reads a large file as it does a small one (big-endian: %s)", (bigEndian) => {
  const options = { bigEndian, magic: 0xa1b23c4d, linkType: 0x2400_0001, time: [3, 5000] } as const;
  // One of them is larger than a page.
  const frames = [0, 100_000, 200_000, 1, 600_000, 7].map((length, index) => `0${index}`.repeat(length));
  const large = pcap(
    frames.map((frame) => `${frame}c1c2c3c4`),
    options,
  );
  expect(read(large)).toEqual(frames);
  expect(timesOf(fileWith(large))).toEqual(frames.map(() => 3_000_005));
  for (const cut of [1, 11, 26])
    expect(() => read(large.subarray(0, -cut))).toThrow("cut short, inside packet 6");
  expect(() => read(pcap(frames.slice(4), { bigEndian, lost: 1 }))).toThrow(
    "packet 1 was cut by the snap length",
  );
});

test("the pages of a large file share a buffer, but never one that is still in use", () => {
  // Two are in each page, and only their bytes tell the pages apart.
  const frames = Array.from({ length: 30 }, (_, index) =>
    (16 + index).toString(16).repeat(index % 2 ? 200_000 : 67),
  );
  const file = fileWith(pcap(frames));
  const packets = readCapture(file);
  const held = packets.at(1);
  expect(frames.map((_, index) => toHex(packets.borrow(index)))).toEqual(frames);
  expect(toHex(held)).toBe(frames[1]);
  const fresh = readCapture(file);
  for (const index of [3, 5, 7]) expect(fresh.equals(index, fresh, index + 2)).toBe(false);
});

test("packets that differ in any one byte are not equal", () => {
  const packets = new PacketList();
  packets.append(Buffer.alloc(11), 11);
  for (let index = 0; index <= 11; index++) {
    packets.append(
      Uint8Array.from({ length: 12 }, (_, at) => Number(at === index)),
      11,
    );
    expect(packets.equals(0, packets, index + 1)).toBe(index === 11);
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

test("a packet list gives back what it has put on disk", () => {
  const packets = new PacketList();
  const buffer = Buffer.alloc(100_000);
  for (let index = 0; index < 400; index++) packets.append(buffer.fill(index), buffer.length - index);
  for (const index of [399, 0, 300, 250, 398, 301]) {
    expect(Buffer.alloc(buffer.length - index, index).equals(packets.at(index))).toBe(true);
  }
});

test.each([false, true])("reads micro- and nanosecond times (big-endian: %s)", (bigEndian) => {
  const time = [3, 5000] as const;
  expect(timesOf(fileWith(pcap(["01"], { bigEndian, time })))).toEqual([3_005_000]);
  expect(timesOf(fileWith(pcap(["01"], { bigEndian, time, magic: 0xa1b23c4d })))).toEqual([3_000_005]);
});

test("reads pcapng sections of both byte orders, each with its own interfaces", () => {
  const big = pcapng(true);
  const first = [
    NG.section(),
    NG.interface({ resolution: 9 }),
    NG.block(5),
    NG.packet("01", { ticks: 7000 }),
  ];
  const second = [big.section(), big.interface({ resolution: 0x81 }), big.packet("0203040506", { ticks: 3 })];
  expect(read(Buffer.concat([...first, ...second, big.simple("07")]))).toEqual(["01", "0203040506", "07"]);
  expect(timesOf(fileWith(Buffer.concat([...first, ...second])))).toEqual([7, 1_500_000]);
});

test("notices a cut of a pcapng file anywhere but between blocks", () => {
  const whole = Buffer.concat([NG.section(), NG.interface(), NG.packet("0102")]);
  for (let length = 1; length < whole.length; length++) {
    if (length !== 28 && length !== 48) expect(() => read(whole.subarray(0, length))).toThrow("cut short");
  }
});

test.each(["out.pcap", "out.pcapng"])("reads back a large %s, and notices if it changes", (name) => {
  const file = path.join(folderWith({}), name);
  const written = Array.from({ length: 4000 }, (_, index) => ({
    bytes: Buffer.alloc(index === 1000 ? 600_000 : index, index),
    microseconds: index * 2 ** 31,
  }));
  writeCapture(file, written);
  const packets = readCapture(file);
  expect(packets.count).toBe(written.length);
  expect(written.findIndex(({ bytes }, index) => !bytes.equals(packets.at(index)))).toBe(-1);
  expect(timesOf(file)).toEqual(written.map(({ microseconds }) => microseconds));
  appendFileSync(file, "x");
  expect(() => packets.at(0)).toThrow("changed while it was in use");
});

test("a growing capture is whole after each packet", () => {
  const file = path.join(folderWith({}), "new/out.pcap");
  const writer = new CaptureWriter(file);
  expect(read(readFileSync(file))).toEqual([]);
  writer.add(Uint8Array.of(1, 2), 0);
  expect(read(readFileSync(file))).toEqual(["0102"]);
  writer.close();
});
