import { Refusal } from "../../base/diagnostics.js";
import type { CrcModel } from "../../ir/resources.js";
import type { Hasher } from "./hasher.js";
import { NarrowHasher } from "./narrow-hasher.js";

export const CRC8: CrcModel = {
  polynomial: 0x07,
  initial: 0,
  finalXor: 0,
  reflectData: false,
  reflectRemainder: false,
};

export const CRC16: CrcModel = {
  polynomial: 0x8005,
  initial: 0,
  finalXor: 0,
  reflectData: true,
  reflectRemainder: true,
};

export const CRC_CCITT: CrcModel = {
  polynomial: 0x1021,
  initial: 0xffff,
  finalXor: 0,
  reflectData: false,
  reflectRemainder: false,
};

export const CRC32: CrcModel = {
  polynomial: 0x04c11db7,
  initial: 0xffffffff,
  finalXor: 0xffffffff,
  reflectData: true,
  reflectRemainder: true,
};

function reflect(value: number, width: number): number {
  let mirrored = 0;
  for (let bit = 0; bit < width; bit++) mirrored = (mirrored << 1) | ((value >>> bit) & 1);
  return mirrored;
}

/** A value as the shift register holds it: mirrored if the data is, else at the top of 32 bits. */
function toRegister(value: number, width: number, model: CrcModel): number {
  return model.reflectData ? reflect(value, width) : value << (32 - width);
}

/** What eight steps of the division do to each byte that leaves the register. */
function buildSteps(width: number, model: CrcModel): Int32Array {
  const polynomial = toRegister(model.polynomial, width, model);
  const steps = new Int32Array(256);
  for (let byte = 0; byte < 256; byte++) {
    let register = model.reflectData ? byte : byte << 24;
    for (let bit = 0; bit < 8; bit++) {
      if (model.reflectData) register = (register >>> 1) ^ (register & 1 ? polynomial : 0);
      else register = (register << 1) ^ (register < 0 ? polynomial : 0);
    }
    steps[byte] = register;
  }
  return steps;
}

export class Crc extends NarrowHasher {
  private steps: Int32Array | undefined = undefined;
  private start: number;

  constructor(
    width: 8 | 16 | 32,
    private model: CrcModel,
  ) {
    super(width);
    this.start = toRegister(model.initial, width, model);
  }

  narrow(bytes: Uint8Array, length: number): number {
    const { model, width } = this;
    const steps = (this.steps ??= buildSteps(width, model));
    let register = this.start;
    if (model.reflectData) {
      for (let index = 0; index < length; index++) {
        register = (steps[(register ^ (bytes[index] as number)) & 0xff] as number) ^ (register >>> 8);
      }
    } else {
      for (let index = 0; index < length; index++) {
        register = (steps[(register >>> 24) ^ (bytes[index] as number)] as number) ^ (register << 8);
      }
      register >>>= 32 - width;
    }
    if (model.reflectData !== model.reflectRemainder) register = reflect(register, width);
    return (register ^ model.finalXor) >>> 0;
  }

  protected use(model: CrcModel): void {
    this.model = model;
    this.start = toRegister(model.initial, this.width, model);
    this.steps = undefined;
  }
}

/** A CRC whose parameters the control plane may set. */
export class CustomCrc extends Crc {
  constructor(
    width: 16 | 32,
    private readonly defaults: CrcModel,
  ) {
    super(width, defaults);
  }

  configure(model: CrcModel): void {
    const numbers = {
      polynomial: model.polynomial,
      "initial remainder": model.initial,
      "final xor value": model.finalXor,
    };
    for (const [what, value] of Object.entries(numbers)) {
      if (value >= 0 && value < 2 ** this.width) continue;
      throw new Refusal(`the ${what} 0x${value.toString(16)} does not fit a CRC of ${this.width} bits`);
    }
    this.use(model);
  }

  reset(): void {
    this.use(this.defaults);
  }
}

/** The polynomial of ISO 3309, mirrored. */
const CRC64_POLYNOMIAL = 0xd800000000000000n;

/** Reflected, from 0 and with no final XOR. No command of BMv2 changes that. */
export class Crc64 implements Hasher {
  readonly width = 64;

  narrow(bytes: Uint8Array, length: number): number {
    return Number(BigInt.asUintN(32, this.wide(bytes, length)));
  }

  wide(bytes: Uint8Array, length: number): bigint {
    let register = 0n;
    for (const byte of bytes.subarray(0, length)) {
      register ^= BigInt(byte);
      for (let bit = 0; bit < 8; bit++) register = (register >> 1n) ^ (register & 1n ? CRC64_POLYNOMIAL : 0n);
    }
    return register;
  }
}
