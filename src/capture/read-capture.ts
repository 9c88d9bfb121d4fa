import { EventEmitter } from "node:events";
import { parse } from "pcap-parser";
import { refuse } from "../base/diagnostics.js";
import { readBytes } from "../base/files.js";
import type { Span } from "../base/source.js";
import { ByteWindow } from "./byte-window.js";
import { PacketList } from "./packet-list.js";

const FILE_HEADER_BYTES = 24;
const PACKET_HEADER_BYTES = 16;
const ETHERNET = 1;
const CONVERT = "convert it with: editcap -F pcap IN OUT";

const LINK_TYPES: Readonly<Record<number, string>> = {
  0: "BSD loopback",
  101: "raw IP",
  105: "802.11",
  113: "Linux cooked",
  127: "802.11 radiotap",
  228: "raw IPv4",
  229: "raw IPv6",
  276: "Linux cooked v2",
};

type Reject = (cause: string, hint?: string) => never;

/** pcap-parser ends silently on a short file and names no format that it does not know. */
function checkFileHeader(bytes: Buffer, reject: Reject): void {
  if (bytes.length === 0) reject("the file is empty");
  const magic = bytes.toString("hex", 0, 4);
  if (magic === "0a0d0d0a") reject("it is pcapng, and only classic pcap is read", CONVERT);
  if (magic === "a1b23c4d" || magic === "4d3cb2a1") {
    reject("it has nanosecond timestamps, and only microsecond pcap is read", CONVERT);
  }
  if (magic.startsWith("1f8b")) reject("it is compressed with gzip", "unpack it with gunzip");
  if (!"a1b2c3d4".startsWith(magic) && !"d4c3b2a1".startsWith(magic)) {
    reject(`it is not a pcap file: it begins with 0x${magic}`);
  }
  if (bytes.length < FILE_HEADER_BYTES) reject("the file is cut short, inside its header");
}

function checkLinkType(field: number, reject: Reject): void {
  // The high bits of the field describe the frame check sequence.
  const type = field & 0xffff;
  if (type === ETHERNET) return;
  const name = LINK_TYPES[type];
  reject(
    `its link type is ${name === undefined ? type : `${name} (${type})`}, not Ethernet`,
    "capture on one Ethernet interface",
  );
}

function parsePackets(bytes: Buffer, reject: Reject): PacketList {
  const packets = new PacketList(bytes);
  let consumed = FILE_HEADER_BYTES;

  // Given the whole file as one chunk, the parser works synchronously and copies nothing.
  const input = Object.assign(new EventEmitter(), { pause() {}, resume() {} });
  const parser = parse(input);
  parser.on("error", () => reject("its pcap version is not 2.4"));
  parser.on("globalHeader", (header) => {
    if (header.majorVersion !== 2) reject("its pcap version is not 2.4");
    checkLinkType(header.linkLayerType, reject);
  });
  parser.on("packetHeader", ({ capturedLength, originalLength }) => {
    const start = consumed + PACKET_HEADER_BYTES;
    consumed = start + capturedLength;
    if (consumed > bytes.length) reject(`the file is cut short, inside packet ${packets.count + 1}`);
    if (capturedLength < originalLength) {
      reject(
        `packet ${packets.count + 1} was cut by the snap length, to ${capturedLength} of its ${originalLength} bytes`,
        "capture whole packets, as with: tcpdump -s 0",
      );
    }
    packets.mark(start, consumed);
  });
  input.emit("data", ByteWindow.over(bytes));

  if (consumed !== bytes.length) reject(`the file is cut short, inside packet ${packets.count + 1}`);
  return packets;
}

/** Every packet of a classic pcap file. `namedAt` is where the user asked for it. */
export function readCapture(file: string, namedAt?: Span): PacketList {
  const reject: Reject = (cause, hint) =>
    refuse(namedAt ?? file, `cannot read the capture '${file}': ${cause}`, hint);
  const bytes = readBytes(file, namedAt);
  checkFileHeader(bytes, reject);
  return parsePackets(bytes, reject);
}
