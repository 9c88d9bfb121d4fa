import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import path from "node:path";
import { refuse } from "../base/diagnostics.js";
import { causeOfFileError } from "../base/files.js";
import type { Span } from "../base/source.js";
import { writeFile } from "../base/write-file.js";
import { ETHERNET } from "./format.js";
import { PAGE_BYTES } from "./page.js";
import { BLOCK, BLOCK_FRAME_BYTES, BYTE_ORDER_MARK, padded } from "./pcapng.js";

const SNAP_LENGTH = 262_144;
const WORD = 2 ** 32;

export interface TimedPacket {
  readonly bytes: Uint8Array;
  /** Since 1970, or since the start of a test. */
  readonly microseconds: number;
}

interface Encoding {
  header(): Buffer;
  record(bytes: Uint8Array, microseconds: number): Buffer;
}

/** Little-endian words, then the data, then `spare` zeros. */
function wordsThen(words: readonly number[], data: Uint8Array = new Uint8Array(0), spare = 0): Buffer {
  const end = words.length * 4 + data.length;
  const bytes = Buffer.allocUnsafe(end + spare).fill(0, end);
  words.forEach((word, index) => bytes.writeUInt32LE(word % WORD, index * 4));
  bytes.set(data, words.length * 4);
  return bytes;
}

function block(type: number, words: readonly number[], data = new Uint8Array(0) as Uint8Array): Buffer {
  const length = BLOCK_FRAME_BYTES + words.length * 4 + padded(data.length);
  const bytes = wordsThen([type, length, ...words], data, padded(data.length) - data.length + 4);
  bytes.writeUInt32LE(length, length - 4);
  return bytes;
}

const PCAP: Encoding = {
  header: () => wordsThen([0xa1b2c3d4, 0x0004_0002, 0, 0, SNAP_LENGTH, ETHERNET]),
  record: (bytes, time) => wordsThen([Math.floor(time / 1e6), time % 1e6, bytes.length, bytes.length], bytes),
};

const PCAPNG: Encoding = {
  header: () =>
    Buffer.concat([
      block(BLOCK.section, [BYTE_ORDER_MARK, 1, WORD - 1, WORD - 1]),
      block(BLOCK.interface, [ETHERNET, SNAP_LENGTH]),
    ]),
  record: (bytes, time) =>
    block(BLOCK.enhancedPacket, [0, Math.floor(time / WORD), time, bytes.length, bytes.length], bytes),
};

function encodingOf(file: string): Encoding {
  return /\.pcapng$/i.test(file) ? PCAPNG : PCAP;
}

function* chunksOf(encoding: Encoding, packets: Iterable<TimedPacket>): Generator<Buffer> {
  let records = [encoding.header()];
  let size = 0;
  for (const { bytes, microseconds } of packets) {
    const record = encoding.record(bytes, Math.floor(microseconds));
    records.push(record);
    size += record.length;
    if (size < PAGE_BYTES) continue;
    yield Buffer.concat(records);
    records = [];
    size = 0;
  }
  yield Buffer.concat(records);
}

/** Writes a capture whole or not at all: pcapng if its name ends so, and otherwise classic pcap. */
export function writeCapture(file: string, packets: Iterable<TimedPacket>, namedAt?: Span): void {
  writeFile(file, chunksOf(encodingOf(file), packets), namedAt);
}

/** A capture that grows as packets come. After each one it is a whole file, which others may read. */
export class CaptureWriter {
  private readonly encoding: Encoding;
  private readonly descriptor: number;

  constructor(private readonly file: string) {
    this.encoding = encodingOf(file);
    this.descriptor = this.attempt(() => {
      mkdirSync(path.dirname(file), { recursive: true });
      return openSync(file, "w");
    });
    this.write(this.encoding.header());
  }

  add(bytes: Uint8Array, microseconds: number): void {
    this.write(this.encoding.record(bytes, Math.floor(microseconds)));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private write(bytes: Buffer): void {
    this.attempt(() => writeFileSync(this.descriptor, bytes));
  }

  private attempt<T>(operation: () => T): T {
    try {
      return operation();
    } catch (error) {
      return refuse(this.file, `cannot write '${this.file}': ${causeOfFileError(error)}`);
    }
  }
}
