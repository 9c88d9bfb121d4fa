/**
 * The part of Buffer that pcap-parser uses on a chunk. It slices three times for each packet, and a slice of
 * this costs far less than one of a Buffer, which halves the time that a large capture takes.
 */
export class ByteWindow {
  constructor(
    private readonly view: DataView,
    private readonly start: number,
    readonly length: number,
  ) {}

  static over(bytes: Uint8Array): ByteWindow {
    return new ByteWindow(new DataView(bytes.buffer), bytes.byteOffset, bytes.length);
  }

  slice(start: number, end = this.length): ByteWindow {
    return new ByteWindow(this.view, this.start + start, end - start);
  }

  toString(encoding: BufferEncoding, start: number, end: number): string {
    return Buffer.from(this.view.buffer, this.start + start, end - start).toString(encoding);
  }

  readUInt16LE(offset: number): number {
    return this.view.getUint16(this.start + offset, true);
  }

  readUInt16BE(offset: number): number {
    return this.view.getUint16(this.start + offset, false);
  }

  readUInt32LE(offset: number): number {
    return this.view.getUint32(this.start + offset, true);
  }

  readUInt32BE(offset: number): number {
    return this.view.getUint32(this.start + offset, false);
  }

  readInt32LE(offset: number): number {
    return this.view.getInt32(this.start + offset, true);
  }

  readInt32BE(offset: number): number {
    return this.view.getInt32(this.start + offset, false);
  }
}
