import { Refusal } from "../base/diagnostics.js";

// IPv4 and MAC addresses both fit a number.

export const BROADCAST_MAC = 0xffff_ffff_ffff;

export interface Prefix {
  readonly address: number;
  readonly length: number;
}

export function parseAddress(text: string): number {
  const parts = text.split(".").map(Number);
  if (!/^\d{1,3}(?:\.\d{1,3}){3}$/.test(text) || parts.some((part) => part > 255)) {
    throw new Refusal(`'${text}' is not an IPv4 address`);
  }
  return parts.reduce((address, part) => address * 256 + part, 0);
}

export function parsePrefix(text: string): Prefix {
  const [, address, length] = /^(.*)\/(\d{1,2})$/.exec(text) ?? [];
  if (address === undefined || Number(length) > 32) {
    throw new Refusal(`'${text}' is not an IPv4 address with a prefix length`, "write such as 10.0.1.1/24");
  }
  return { address: parseAddress(address), length: Number(length) };
}

export function parseMac(text: string): number {
  if (!/^[\da-f]{1,2}(?::[\da-f]{1,2}){5}$/i.test(text)) {
    throw new Refusal(`'${text}' is not a MAC address`, "write such as 08:00:00:00:01:11");
  }
  return text.split(":").reduce((mac, part) => mac * 256 + parseInt(part, 16), 0);
}

export function covers({ address, length }: Prefix, other: number): boolean {
  return length === 0 || (address ^ other) >>> (32 - length) === 0;
}

export function showAddress(address: number): string {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join(".");
}

export function showMac(mac: number): string {
  return mac
    .toString(16)
    .padStart(12, "0")
    .replace(/..(?!$)/g, "$&:");
}
