import { checkLengths, checkLinkType, MOST_RECORD_BYTES, type Reject, type Scanner } from "./format.js";
import type { Page } from "./page.js";
import { BLOCK, BLOCK_FRAME_BYTES, BYTE_ORDER_MARK, padded } from "./pcapng.js";

const OPTION = { end: 0, timeResolution: 9, timeOffset: 14 } as const;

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
    const described: Interface = { linkType, snapLength, ticksPerSecond: 1_000_000n, offsetSeconds: 0n };
    for (let option = body + 8; option < end && this.half(option) !== OPTION.end;) {
      const [code, length, value] = [this.half(option), this.half(option + 2), option + 4];
      option = value + padded(length);
      if (option > end) this.damaged("has an option that is longer than itself");
      if (code === OPTION.timeResolution && length === 1) {
        const resolution = this.view.getUint8(value);
        described.ticksPerSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
      } else if (code === OPTION.timeOffset && length === 8) {
        described.offsetSeconds = this.view.getBigInt64(value, this.littleEndian);
      }
    }
    this.interfaces.push(described);
  }

  private readPacket(interfaceNumber: number, body: number, end: number, page: Page): void {
    const { ticksPerSecond, offsetSeconds } = this.ethernetInterface(interfaceNumber);
    this.mark(body + 20, this.word(body + 12), this.word(body + 16), end, page);
    if (!this.timed) return;
    const ticks = (BigInt(this.word(body + 4)) << 32n) | BigInt(this.word(body + 8));
    page.times.push(Number((ticks * 1_000_000n) / ticksPerSecond + offsetSeconds * 1_000_000n));
  }

  private readSimplePacket(body: number, end: number, page: Page): void {
    const { snapLength } = this.ethernetInterface(0);
    if (this.timed) this.reject(`packet ${page.first + page.count + 1} has no timestamp`);
    const original = this.word(body);
    this.mark(body + 4, snapLength === 0 ? original : Math.min(original, snapLength), original, end, page);
  }

  private mark(start: number, captured: number, original: number, end: number, page: Page): void {
    if (start + captured > end) this.damaged("has a packet that is longer than itself");
    checkLengths(captured, original, page, this.reject);
    page.mark(start, start + captured);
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
