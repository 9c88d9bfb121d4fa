import type { Span } from "../base/source.js";
import { CaptureFile, readInto } from "./capture-file.js";
import type { Reject, Scanner } from "./format.js";
import { PacketList } from "./packet-list.js";
import { PAGE_BYTES, PageBytes } from "./page.js";
import { PCAP_MAGICS, PcapScanner } from "./scan-pcap.js";
import { PcapngScanner } from "./scan-pcapng.js";

/** A larger file is checked first, and read again as its packets are needed. */
const MOST_BYTES_KEPT = 1024 * 1024;

/** By how their files begin. Wireshark opens several of these, so users may not know that they have one. */
const COMPRESSORS = [
  { magic: "1f8b", name: "gzip" },
  { magic: "28b52ffd", name: "zstd" },
  { magic: "04224d18", name: "lz4" },
  { magic: "fd377a58", name: "xz" },
  { magic: "425a68", name: "bzip2" },
];

export interface ReadOptions {
  /** Whether to keep each packet's time, for `timeAt`. */
  readonly timed?: boolean;
}

export function hasCaptureName(file: string): boolean {
  return /\.(?:pcap|pcapng|cap)$/i.test(file);
}

/** pcap-parser ends silently on a short file, and names no format that it does not know. */
function scannerFor(start: Buffer, timed: boolean, reject: Reject): Scanner {
  if (start.length === 0) reject("the file is empty");
  const magic = start.toString("hex", 0, 4);
  if ([...PCAP_MAGICS.keys()].some((known) => known.startsWith(magic))) return new PcapScanner(timed, reject);
  if ("0a0d0d0a".startsWith(magic)) return new PcapngScanner(timed, reject);
  const compressor = COMPRESSORS.find((known) => magic.startsWith(known.magic))?.name;
  if (compressor !== undefined)
    reject(`it is compressed with ${compressor}`, `unpack it with: ${compressor} -d`);
  if (start.toString("latin1", 0, 23) === "version https://git-lfs") {
    reject("it is a Git LFS pointer", "fetch the file with: git lfs pull");
  }
  return reject(`it is not a pcap file: it begins with 0x${magic}`);
}

/** Every packet of a pcap or pcapng file. `namedAt` is where the user asked for it. */
export function readCapture(path: string, namedAt?: Span, { timed = false }: ReadOptions = {}): PacketList {
  const file = new CaptureFile(path, namedAt);
  return file.open((descriptor, stats) => {
    const staysOnDisk = stats.isFile() && stats.size > MOST_BYTES_KEPT;
    const packets = new PacketList();
    let buffer = Buffer.allocUnsafeSlow(PAGE_BYTES);
    let filled = readInto(descriptor, buffer);
    const scanner = scannerFor(buffer.subarray(0, filled), timed, file.reject);

    for (let position = 0; filled > 0; filled += readInto(descriptor, buffer.subarray(filled))) {
      const page = packets.nextPage();
      const consumed = scanner.scan(buffer.subarray(0, filled), page);
      if (staysOnDisk) page.load = file.loader(stats, position, consumed);
      else page.data = new PageBytes(Buffer.from(buffer.subarray(0, consumed)));
      if (page.count > 0) packets.addPage(page);

      const rest = buffer.subarray(consumed, filled);
      if (filled < buffer.length && rest.length > 0) {
        file.reject(`the file is cut short, inside ${scanner.describeRest(rest, packets.count)}`);
      }
      // One record may be larger than the buffer.
      if (consumed === 0) buffer = Buffer.allocUnsafeSlow(buffer.length * 2);
      filled = rest.copy(buffer);
      position += consumed;
    }
    return packets;
  });
}
