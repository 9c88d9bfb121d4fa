import { EventEmitter } from "node:events";
import { parse, type PacketHeader } from "pcap-parser";
import { present } from "../base/invariant.js";
import { checkLengths, checkLinkType, markFrame, type Reject, type Scanner } from "./format.js";
import { PAGE_BYTES, type Page } from "./page.js";

const FILE_HEADER_BYTES = 24;
const PACKET_HEADER_BYTES = 16;
/** If the field of the link type has this bit, its four highest count the 16-bit words of a frame check sequence. */
const HAS_FCS_LENGTH = 0x0400_0000;

const BIG_ENDIAN = "a1b2c3d4";
const LITTLE_ENDIAN = "d4c3b2a1";

/** For each way in which a file can begin: its byte order as pcap-parser knows it, and the unit of its times. */
export const PCAP_MAGICS = new Map([
  ["a1b2c3d4", { order: BIG_ENDIAN, ticksPerMicrosecond: 1 }],
  ["d4c3b2a1", { order: LITTLE_ENDIAN, ticksPerMicrosecond: 1 }],
  ["a1b23c4d", { order: BIG_ENDIAN, ticksPerMicrosecond: 1000 }],
  ["4d3cb2a1", { order: LITTLE_ENDIAN, ticksPerMicrosecond: 1000 }],
]);

/**
 * Classic pcap. pcap-parser reads the file's header, and the packets of a file of less than a page. It makes five
 * objects for each packet and copies all it has whenever it is given more, so a larger file's are stepped through here.
 */
export class PcapScanner implements Scanner {
  private hasHeader = false;
  private isLittleEndian = false;
  private ticksPerMicrosecond = 1;
  private fcsBytes = 0;

  constructor(
    private readonly timed: boolean,
    private readonly reject: Reject,
  ) {}

  scan(bytes: Buffer, page: Page): number {
    if (this.hasHeader) return this.stepThrough(bytes, 0, page);
    if (bytes.length < FILE_HEADER_BYTES) return 0;
    this.hasHeader = true;
    if (bytes.length < PAGE_BYTES) return this.parse(bytes, page);
    return this.stepThrough(bytes, this.parse(bytes.subarray(0, FILE_HEADER_BYTES), page), page);
  }

  describeRest(_: Buffer, packets: number): string {
    return this.hasHeader ? `packet ${packets + 1}` : "its header";
  }

  /** Takes the start of the file. Given one chunk, the parser works synchronously. */
  private parse(bytes: Buffer, page: Page): number {
    const { reject } = this;
    const { order, ticksPerMicrosecond } = present(PCAP_MAGICS.get(bytes.toString("hex", 0, 4)));
    this.isLittleEndian = order === LITTLE_ENDIAN;
    this.ticksPerMicrosecond = ticksPerMicrosecond;
    const file = Buffer.from(bytes);
    file.write(order, "hex");

    let consumed = FILE_HEADER_BYTES;
    const input = Object.assign(new EventEmitter(), { pause() {}, resume() {} });
    const parser = parse(input);
    parser.on("error", () => reject("its pcap version is not 2.4"));
    parser.on("globalHeader", ({ majorVersion, linkLayerType }) => {
      if (majorVersion !== 2) reject("its pcap version is not 2.4");
      checkLinkType(linkLayerType & 0xffff, reject);
      if (linkLayerType & HAS_FCS_LENGTH) this.fcsBytes = (linkLayerType >>> 28) * 2;
    });
    parser.on("packetHeader", (header) => {
      consumed += this.takeRecord(header, consumed, file.length, page);
    });
    input.emit("data", file);
    return consumed;
  }

  private stepThrough(bytes: Buffer, start: number, page: Page): number {
    const { isLittleEndian } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let consumed = start;
    while (consumed + PACKET_HEADER_BYTES <= bytes.length) {
      const header = {
        timestampSeconds: view.getUint32(consumed, isLittleEndian),
        timestampMicroseconds: view.getUint32(consumed + 4, isLittleEndian),
        capturedLength: view.getUint32(consumed + 8, isLittleEndian),
        originalLength: view.getUint32(consumed + 12, isLittleEndian),
      };
      const length = this.takeRecord(header, consumed, bytes.length, page);
      if (length === 0) break;
      consumed += length;
    }
    return consumed;
  }

  /** Marks the packet of the record at `start`. Gives the record's length, or 0 if it goes on past `end`. */
  private takeRecord(header: PacketHeader, start: number, end: number, page: Page): number {
    checkLengths(header.capturedLength, header.originalLength, page, this.reject);
    const length = PACKET_HEADER_BYTES + header.capturedLength;
    if (start + length > end) return 0;
    markFrame(page, start + PACKET_HEADER_BYTES, start + length, this.fcsBytes);
    if (this.timed) {
      const fraction = Math.floor(header.timestampMicroseconds / this.ticksPerMicrosecond);
      page.times.push(header.timestampSeconds * 1e6 + fraction);
    }
    return length;
  }
}
