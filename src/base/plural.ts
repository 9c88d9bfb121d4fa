function formOf(noun: string, count: number): string {
  return count === 1 ? noun : `${noun}s`;
}

/** Such as "1 byte" or "1500 bytes". */
export function plural(count: number, noun: string): string {
  return `${count} ${formOf(noun, count)}`;
}

/** Such as "120,000 runs". */
export function pluralWithCommas(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${formOf(noun, count)}`;
}
