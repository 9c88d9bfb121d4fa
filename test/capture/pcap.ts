export interface PcapOptions {
  readonly bigEndian?: boolean;
  readonly magic?: number;
  readonly linkType?: number;
  /** How many bytes each packet had on the wire beyond those that were kept. */
  readonly lost?: number;
  /** The seconds and their fraction, for every packet. */
  readonly time?: readonly [number, number];
}

/** A classic pcap file of packets that are given in hex. */
export function pcap(packets: readonly string[], options: PcapOptions = {}): Buffer {
  const { bigEndian = false, magic = 0xa1b2c3d4, linkType = 1, lost = 0, time = [0, 0] } = options;
  function words(...values: number[]): Buffer {
    const bytes = Buffer.alloc(values.length * 4);
    values.forEach((value, index) => bytes.writeUInt32BE(value, index * 4));
    return bigEndian ? bytes : bytes.swap32();
  }
  const version = bigEndian ? 0x00020004 : 0x00040002;
  const records = packets.flatMap((hex) => {
    const bytes = Buffer.from(hex, "hex");
    return [words(...time, bytes.length, bytes.length + lost), bytes];
  });
  return Buffer.concat([words(magic, version, 0, 0, 65535, linkType), ...records]);
}
