/** Makers of the blocks of a pcapng file in one byte order. Packets are given in hex. */
export function pcapng(bigEndian: boolean) {
  function number(size: 2 | 4, value: number): Buffer {
    const bytes = Buffer.alloc(size);
    bytes.writeUIntBE(value, 0, size);
    return bigEndian ? bytes : bytes.reverse();
  }

  function block(type: number, ...parts: Buffer[]): Buffer {
    const body = Buffer.concat(parts);
    const padding = Buffer.alloc(-body.length & 3);
    const length = number(4, 12 + body.length + padding.length);
    return Buffer.concat([number(4, type), length, body, padding, length]);
  }

  function option(code: number, value: Buffer): Buffer {
    return Buffer.concat([number(2, code), number(2, value.length), value, Buffer.alloc(-value.length & 3)]);
  }

  return {
    block,
    section: () =>
      block(0x0a0d0d0a, number(4, 0x1a2b3c4d), number(2, 1), number(2, 0), Buffer.alloc(8, 0xff)),
    interface({ linkType = 1, snapLength = 0, resolution = 0, fcsLength = 0 } = {}) {
      const options = resolution === 0 ? [] : [option(9, Buffer.of(resolution))];
      if (fcsLength !== 0) options.push(option(13, Buffer.of(fcsLength)));
      return block(1, number(2, linkType), number(2, 0), number(4, snapLength), ...options);
    },
    packet(hex: string, { ticks = 0, lost = 0, flags = 0 } = {}) {
      const bytes = Buffer.from(hex, "hex");
      const words = [0, 0, ticks, bytes.length, bytes.length + lost];
      const options = flags === 0 ? [] : [Buffer.alloc(-bytes.length & 3), option(2, number(4, flags))];
      return block(6, ...words.map((word) => number(4, word)), bytes, ...options);
    },
    simple: (hex: string) => block(3, number(4, hex.length / 2), Buffer.from(hex, "hex")),
  };
}
