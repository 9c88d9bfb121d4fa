import { EventEmitter } from "node:events";
import { parse } from "pcap-parser";
import { ByteWindow } from "./byte-window.js";
import { checkLengths, checkLinkType, markFrame, type Reject, type Scanner } from "./format.js";
import type { Page } from "./page.js";

const FILE_HEADER_BYTES = 24;
const PACKET_HEADER_BYTES = 16;
/** If the field of the link type has this bit, its four highest count the 16-bit words of a frame check sequence. */
const HAS_FCS_LENGTH = 0x0400_0000;

/** For each way in which a file can begin: its byte order as pcap-parser knows it, and the unit of its times. */
export const PCAP_MAGICS = new Map([
  ["a1b2c3d4", { order: "a1b2c3d4", ticksPerMicrosecond: 1 }],
  ["d4c3b2a1", { order: "d4c3b2a1", ticksPerMicrosecond: 1 }],
  ["a1b23c4d", { order: "a1b2c3d4", ticksPerMicrosecond: 1000 }],
  ["4d3cb2a1", { order: "d4c3b2a1", ticksPerMicrosecond: 1000 }],
]);

/**
 * Classic pcap, through pcap-parser. That copies all it has whenever it is given more, so each piece goes to a
 * new parser, as a file of its own. Given one chunk, it works synchronously.
 */
export class PcapScanner implements Scanner {
  /** The file's header, and behind it the piece. Empty until the header has come. */
  private file = Buffer.alloc(0);
  private ticksPerMicrosecond = 1;

  constructor(
    private readonly timed: boolean,
    private readonly reject: Reject,
  ) {}

  scan(bytes: Buffer, page: Page): number {
    const isFirst = this.file.length === 0;
    if (isFirst && bytes.length < FILE_HEADER_BYTES) return 0;
    if (isFirst) this.keepHeader(bytes);
    const start = isFirst ? FILE_HEADER_BYTES : 0;
    const length = FILE_HEADER_BYTES + bytes.length - start;
    if (this.file.length < length) this.file = Buffer.concat([this.file], length);
    bytes.copy(this.file, FILE_HEADER_BYTES, start);
    return this.parse(this.file.subarray(0, length), start, bytes.length, page);
  }

  describeRest(_: Buffer, packets: number): string {
    return this.file.length === 0 ? "its header" : `packet ${packets + 1}`;
  }

  private keepHeader(bytes: Buffer): void {
    this.file = Buffer.from(bytes.subarray(0, FILE_HEADER_BYTES));
    const kind = PCAP_MAGICS.get(bytes.toString("hex", 0, 4));
    if (kind === undefined) return;
    this.file.write(kind.order, "hex");
    this.ticksPerMicrosecond = kind.ticksPerMicrosecond;
  }

  /** The packets lie from `start` to `end` in the piece. */
  private parse(file: Buffer, start: number, end: number, page: Page): number {
    const { reject, timed, ticksPerMicrosecond } = this;
    let consumed = start;
    let fcsBytes = 0;
    const input = Object.assign(new EventEmitter(), { pause() {}, resume() {} });
    const parser = parse(input);
    parser.on("error", () => reject("its pcap version is not 2.4"));
    parser.on("globalHeader", (header) => {
      if (header.majorVersion !== 2) reject("its pcap version is not 2.4");
      checkLinkType(header.linkLayerType & 0xffff, reject);
      if (header.linkLayerType & HAS_FCS_LENGTH) fcsBytes = (header.linkLayerType >>> 28) * 2;
    });
    parser.on("packetHeader", (header) => {
      checkLengths(header.capturedLength, header.originalLength, page, reject);
      const body = consumed + PACKET_HEADER_BYTES;
      if (body + header.capturedLength > end) return;
      consumed = body + header.capturedLength;
      markFrame(page, body, consumed, fcsBytes);
      if (!timed) return;
      const fraction = Math.floor(header.timestampMicroseconds / ticksPerMicrosecond);
      page.times.push(header.timestampSeconds * 1e6 + fraction);
    });
    input.emit("data", ByteWindow.over(file));
    return consumed;
  }
}
