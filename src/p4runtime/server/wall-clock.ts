export function epochMicroseconds(): number {
  return Math.floor((performance.timeOrigin + performance.now()) * 1000);
}

export function epochNanoseconds(): bigint {
  return BigInt(epochMicroseconds()) * 1000n;
}
