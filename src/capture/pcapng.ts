export const BLOCK = {
  section: 0x0a0d0d0a,
  interface: 1,
  obsoletePacket: 2,
  simplePacket: 3,
  enhancedPacket: 6,
} as const;

export const BYTE_ORDER_MARK = 0x1a2b3c4d;

/** A block has its type and its length before its body, and its length again after it. */
export const BLOCK_FRAME_BYTES = 12;

export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}
