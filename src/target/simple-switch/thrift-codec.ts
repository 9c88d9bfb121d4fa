// Thrift's binary protocol, as far as simple_switch uses it.
import { TargetLost } from "../external/device.js";

export const TYPE = {
  stop: 0,
  bool: 2,
  byte: 3,
  double: 4,
  i16: 6,
  i32: 8,
  i64: 10,
  binary: 11,
  struct: 12,
  list: 15,
} as const;
const VERSION = 0x8001_0000;
const CALL = 1;
const REPLY = 2;

/** A value that is ready to be sent. */
export interface Encoded {
  readonly type: number;
  readonly bytes: Uint8Array;
}

function fixed(type: number, size: number, write: (buffer: Buffer) => void): Encoded {
  const bytes = Buffer.alloc(size);
  write(bytes);
  return { type, bytes };
}

// Thrift has only signed integers, so an unsigned one goes as its bit pattern.
export const bool = (value: boolean) => fixed(TYPE.bool, 1, (buffer) => buffer.writeUInt8(Number(value)));
export const i16 = (value: number) => fixed(TYPE.i16, 2, (buffer) => buffer.writeUInt16BE(value & 0xffff));
export const i32 = (value: number) => fixed(TYPE.i32, 4, (buffer) => buffer.writeInt32BE(value | 0));
export const double = (value: number) => fixed(TYPE.double, 8, (buffer) => buffer.writeDoubleBE(value));
export const i64 = (value: bigint) =>
  fixed(TYPE.i64, 8, (buffer) => buffer.writeBigInt64BE(BigInt.asIntN(64, value)));

export function binary(value: Uint8Array | string): Encoded {
  const bytes = typeof value === "string" ? Buffer.from(value) : value;
  return { type: TYPE.binary, bytes: Buffer.concat([i32(bytes.length).bytes, bytes]) };
}

export function list(type: number, items: readonly Encoded[]): Encoded {
  const parts = [Uint8Array.of(type), i32(items.length).bytes, ...items.map(({ bytes }) => bytes)];
  return { type: TYPE.list, bytes: Buffer.concat(parts) };
}

/** The fields are numbered from 1. An undefined one is left out. */
export function struct(...fields: readonly (Encoded | undefined)[]): Encoded {
  const parts = fields.flatMap((field, index) =>
    field === undefined ? [] : [Uint8Array.of(field.type), i16(index + 1).bytes, field.bytes],
  );
  return { type: TYPE.struct, bytes: Buffer.concat([...parts, Uint8Array.of(TYPE.stop)]) };
}

export function encodeCall(method: string, args: readonly Encoded[]): Buffer {
  const parts = [i32(VERSION | CALL), binary(method), i32(0), struct(...args)];
  return Buffer.concat(parts.map(({ bytes }) => bytes));
}

function garbled(): never {
  throw new TargetLost("simple_switch gave an answer that stf cannot read");
}

/** A value that was received. Asking for a type that it does not have is an error. */
export class Decoded {
  constructor(private readonly value: number | bigint | Buffer | Decoded[] | Map<number, Decoded>) {}

  get number(): number {
    return typeof this.value === "number" ? this.value : garbled();
  }

  get unsigned(): number {
    return this.number >>> 0;
  }

  get unsigned64(): bigint {
    return typeof this.value === "bigint" ? BigInt.asUintN(64, this.value) : garbled();
  }

  get bytes(): Buffer {
    return Buffer.isBuffer(this.value) ? this.value : garbled();
  }

  get text(): string {
    return this.bytes.toString();
  }

  get items(): readonly Decoded[] {
    return Array.isArray(this.value) ? this.value : garbled();
  }

  optional(id: number): Decoded | undefined {
    return this.value instanceof Map ? this.value.get(id) : garbled();
  }

  field(id: number): Decoded {
    return this.optional(id) ?? garbled();
  }
}

class Incomplete extends Error {}

class Decoder {
  offset = 0;

  constructor(private readonly buffer: Buffer) {}

  value(type: number): Decoded {
    switch (type) {
      case TYPE.bool:
      case TYPE.byte:
        return new Decoded(this.take(1).readInt8());
      case TYPE.i16:
        return new Decoded(this.take(2).readInt16BE());
      case TYPE.i32:
        return new Decoded(this.take(4).readInt32BE());
      case TYPE.i64:
        return new Decoded(this.take(8).readBigInt64BE());
      case TYPE.double:
        return new Decoded(this.take(8).readDoubleBE());
      case TYPE.binary:
        return new Decoded(this.take(this.take(4).readUInt32BE()));
      case TYPE.list:
        return this.list();
      case TYPE.struct:
        return this.struct();
      default:
        return garbled();
    }
  }

  private list(): Decoded {
    const type = this.take(1).readUInt8();
    const length = this.take(4).readUInt32BE();
    // A long list comes in many pieces, and is not worth starting on until it can be whole.
    if (length * (type === TYPE.i64 ? 8 : 1) > this.buffer.length - this.offset) throw new Incomplete();
    return new Decoded(Array.from({ length }, () => this.value(type)));
  }

  private struct(): Decoded {
    const fields = new Map<number, Decoded>();
    for (;;) {
      const type = this.take(1).readUInt8();
      if (type === TYPE.stop) return new Decoded(fields);
      fields.set(this.take(2).readInt16BE(), this.value(type));
    }
  }

  private take(length: number): Buffer {
    if (this.offset + length > this.buffer.length) throw new Incomplete();
    return this.buffer.subarray(this.offset, (this.offset += length));
  }
}

export interface Answer {
  /** False if the server failed on the call itself, as when it has no such method. */
  readonly isReply: boolean;
  readonly body: Decoded;
}

/** Gives nothing if more bytes are needed, since a message does not say how long it is. */
export function decodeAnswer(buffer: Buffer): Answer | undefined {
  const decoder = new Decoder(buffer);
  try {
    const head = decoder.value(TYPE.i32).unsigned;
    if (head >>> 16 !== VERSION >>> 16) garbled();
    // The method's name and the call's number say nothing where calls are made one at a time.
    decoder.value(TYPE.binary);
    decoder.value(TYPE.i32);
    return { isReply: (head & 0xff) === REPLY, body: decoder.value(TYPE.struct) };
  } catch (error) {
    if (error instanceof Incomplete) return undefined;
    throw error;
  }
}
