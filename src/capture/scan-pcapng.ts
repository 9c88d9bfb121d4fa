import {
  checkLengths,
  checkLinkType,
  markFrame,
  MOST_RECORD_BYTES,
  type Reject,
  type Scanner,
} from "./format.js";
import type { Page } from "./page.js";
import { BLOCK, BLOCK_FRAME_BYTES, BYTE_ORDER_MARK, padded } from "./pcapng.js";

const OPTION = { end: 0, packetFlags: 2, timeResolution: 9, fcsLength: 13, timeOffset: 14 } as const;

/** The bytes that the body of each kind of block has before its data or its options. */
const FIXED_BYTES = new Map<number, number>([
  [BLOCK.section, 16],
  [BLOCK.interface, 8],
  [BLOCK.obsoletePacket, 20],
  [BLOCK.simplePacket, 4],
  [BLOCK.enhancedPacket, 20],
]);
const PACKET_BLOCKS: readonly number[] = [BLOCK.obsoletePacket, BLOCK.simplePacket, BLOCK.enhancedPacket];

interface Interface {
  readonly linkType: number;
  /** 0 if there is no limit. */
  readonly snapLength: number;
  ticksPerSecond: bigint;
  offsetSeconds: bigint;
  fcsBytes: number;
}

interface Option {
  readonly code: number;
  readonly length: number;
  /** Where its value starts. */
  readonly value: number;
}

/** pcapng: the packets of all sections and interfaces, in the file's order. Other blocks say nothing of them. */
export class PcapngScanner implements Scanner {
  private view: DataView = new DataView(new ArrayBuffer(0));
  private littleEndian = true;
  private interfaces: Interface[] = [];
  private sections = 0;
  /** Where in the file the current block starts. */
  private position = 0;

  constructor(
    private readonly timed: boolean,
    private readonly reject: Reject,
  ) {}

  scan(bytes: Buffer, page: Page): number {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let start = 0;
    while (start + BLOCK_FRAME_BYTES <= bytes.length) {
      const type = this.word(start);
      if (type === BLOCK.section) this.learnByteOrder(start + 8);
      const length = this.word(start + 4);
      const fewest = BLOCK_FRAME_BYTES + (FIXED_BYTES.get(type) ?? 0);
      if (length < fewest || length > MOST_RECORD_BYTES || length % 4 !== 0) {
        this.damaged(`claims ${length} bytes`);
      }
      if (start + length > bytes.length) break;
      const end = start + length - 4;
      if (this.word(end) !== length) this.damaged("has two different lengths");
      this.readBlock(type, start + 8, end, page);
      start += length;
      this.position += length;
    }
    return start;
  }

  describeRest(rest: Buffer, packets: number): string {
    if (this.sections === 0) return "its header";
    const type = rest.length < 4 ? -1 : this.littleEndian ? rest.readUInt32LE() : rest.readUInt32BE();
    return PACKET_BLOCKS.includes(type) ? `packet ${packets + 1}` : `the block at byte ${this.position}`;
  }

  private readBlock(type: number, body: number, end: number, page: Page): void {
    switch (type) {
      case BLOCK.section:
        if (this.half(body + 4) !== 1) this.reject("its pcapng version is not 1");
        this.interfaces = [];
        this.sections++;
        return;
      case BLOCK.interface:
        return this.readInterface(body, end);
      case BLOCK.enhancedPacket:
        return this.readPacket(this.word(body), body, end, page);
      case BLOCK.obsoletePacket:
        return this.readPacket(this.half(body), body, end, page);
      case BLOCK.simplePacket:
        return this.readSimplePacket(body, end, page);
    }
  }

  private learnByteOrder(at: number): void {
    this.littleEndian = this.view.getUint32(at, true) === BYTE_ORDER_MARK;
    if (this.word(at) !== BYTE_ORDER_MARK) this.damaged("has no byte order mark");
  }

  private readInterface(body: number, end: number): void {
    const [linkType, snapLength] = [this.half(body), this.word(body + 4)];
    const described: Interface = {
      linkType,
      snapLength,
      ticksPerSecond: 1_000_000n,
      offsetSeconds: 0n,
      fcsBytes: 0,
    };
    for (const { code, length, value } of this.options(body + 8, end)) {
      if (code === OPTION.timeResolution && length === 1) {
        const resolution = this.view.getUint8(value);
        described.ticksPerSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
      } else if (code === OPTION.timeOffset && length === 8) {
        described.offsetSeconds = this.view.getBigInt64(value, this.littleEndian);
      } else if (code === OPTION.fcsLength && length === 1) {
        // The specification counts bits, but its example, 4, is in bytes.
        const size = this.view.getUint8(value);
        described.fcsBytes = size < 8 ? size : size >> 3;
      }
    }
    this.interfaces.push(described);
  }

  private options(start: number, end: number): Option[] {
    const options: Option[] = [];
    for (let at = start; at < end && this.half(at) !== OPTION.end;) {
      const option = { code: this.half(at), length: this.half(at + 2), value: at + 4 };
      at = option.value + padded(option.length);
      if (at > end) this.damaged("has an option that is longer than itself");
      options.push(option);
    }
    return options;
  }

  /** The length of the frame check sequence that a packet's own options give, or 0. */
  private ownFcsBytes(start: number, end: number): number {
    if (start >= end) return 0;
    const flags = this.options(start, end).find(({ code }) => code === OPTION.packetFlags);
    return flags?.length === 4 ? (this.word(flags.value) >> 5) & 0xf : 0;
  }

  private readPacket(interfaceNumber: number, body: number, end: number, page: Page): void {
    const { ticksPerSecond, offsetSeconds, fcsBytes } = this.ethernetInterface(interfaceNumber);
    const [start, captured] = [body + 20, this.word(body + 12)];
    this.checkPacket(start, captured, this.word(body + 16), end, page);
    markFrame(page, start, start + captured, this.ownFcsBytes(start + padded(captured), end) || fcsBytes);
    if (!this.timed) return;
    const ticks = (BigInt(this.word(body + 4)) << 32n) | BigInt(this.word(body + 8));
    page.times.push(Number((ticks * 1_000_000n) / ticksPerSecond + offsetSeconds * 1_000_000n));
  }

  private readSimplePacket(body: number, end: number, page: Page): void {
    const { snapLength, fcsBytes } = this.ethernetInterface(0);
    if (this.timed) this.reject(`packet ${page.first + page.count + 1} has no timestamp`);
    const original = this.word(body);
    const [start, captured] = [body + 4, snapLength === 0 ? original : Math.min(original, snapLength)];
    this.checkPacket(start, captured, original, end, page);
    markFrame(page, start, start + captured, fcsBytes);
  }

  private checkPacket(start: number, captured: number, original: number, end: number, page: Page): void {
    if (start + captured > end) this.damaged("has a packet that is longer than itself");
    checkLengths(captured, original, page, this.reject);
  }

  private ethernetInterface(number: number): Interface {
    const found =
      this.interfaces[number] ?? this.damaged(`names interface ${number}, which is not described`);
    checkLinkType(found.linkType, this.reject);
    return found;
  }

  private damaged(how: string): never {
    return this.reject(`the file is damaged: the block at byte ${this.position} ${how}`);
  }

  private word(at: number): number {
    return this.view.getUint32(at, this.littleEndian);
  }

  private half(at: number): number {
    return this.view.getUint16(at, this.littleEndian);
  }
}
