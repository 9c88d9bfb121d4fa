// The Internet checksum of RFC 1071.

export function sumOfWords(bytes: Uint8Array, start: number, end: number): number {
  let sum = 0;
  for (let index = start; index < end; index++) {
    sum += (bytes[index] ?? 0) << ((index - start) % 2 === 0 ? 8 : 0);
  }
  return sum;
}

/** It is 0 for the sum of bytes that hold their own right checksum. */
export function checksumOfSum(sum: number): number {
  let folded = sum;
  while (folded > 0xffff) folded = (folded % 0x10000) + Math.floor(folded / 0x10000);
  return 0xffff - folded;
}
