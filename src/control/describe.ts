import { allOnes, hexDigits, hexNumber } from "../base/bits.js";
import type { FieldMatch } from "../ir/match.js";

interface DescribedField {
  readonly name: string;
  readonly width: number;
}

const ADDRESS_NAME = /addr|src|dst|source|dest|nhop|next_?hop|gateway|prefix/i;
const IP_NAME = /(?:^|_|[sd])ip(?:v?[46])?(?:$|_)|^[st]pa$/i;
const MAC_NAME = /mac|^[st]ha$|^[sd]a$/i;
/** Quantities and port numbers, which people read in decimal. */
const COUNT_NAME = /port|len|size|count|index|idx|ttl|limit|offset|depth|time/i;

function ownName(field: DescribedField): string {
  return field.name.slice(field.name.lastIndexOf(".") + 1);
}

function groupsOf(value: bigint, width: number, groupWidth: number): number[] {
  return Array.from({ length: width / groupWidth }, (_, index) =>
    Number(BigInt.asUintN(groupWidth, value >> BigInt(width - (index + 1) * groupWidth))),
  );
}

/** As RFC 5952 has it: the first of the longest runs of two or more zero groups becomes "::". */
function ipv6(value: bigint): string {
  const groups = groupsOf(value, 128, 16).map((group) => group.toString(16));
  for (let length = 8; length >= 2; length--) {
    for (let start = 0; start + length <= 8; start++) {
      if (groups.slice(start, start + length).some((group) => group !== "0")) continue;
      return `${groups.slice(0, start).join(":")}::${groups.slice(start + length).join(":")}`;
    }
  }
  return groups.join(":");
}

function asAddress(value: bigint, field: DescribedField): string | undefined {
  const name = ownName(field);
  const isAddress = ADDRESS_NAME.test(name) && !COUNT_NAME.test(name);
  if (field.width === 48 && (isAddress || MAC_NAME.test(name))) {
    return hexDigits(value, 48).replace(/..(?!$)/g, "$&:");
  }
  if (!isAddress && !IP_NAME.test(name)) return undefined;
  if (field.width === 32) return groupsOf(value, 32, 8).join(".");
  return field.width === 128 ? ipv6(value) : undefined;
}

/** A value as people write it for such a field: 63, 0x66bd, 10.0.1.1 or 02:00:00:00:00:01. */
export function describeValue(value: bigint, field: DescribedField): string {
  if (value < 0n) return value.toString();
  const address = asAddress(value, field);
  if (address !== undefined) return address;
  const isDecimal = field.width < 16 || (field.width <= 64 && COUNT_NAME.test(ownName(field)));
  return isDecimal ? value.toString() : hexNumber(value, field.width);
}

/** What an entry asks of a key: 10.0.1.0/24, 0x0800, 0x0a00&&&0xff00, 5->9, or * for anything. */
export function describeMatch(match: FieldMatch, key: DescribedField): string {
  switch (match.kind) {
    case "exact":
      return describeValue(match.value, key);
    case "lpm":
      return `${describeValue(match.value, key)}/${match.prefixLength}`;
    case "ternary": {
      if (match.mask === 0n) return "*";
      if (match.mask === allOnes(key.width)) return describeValue(match.value, key);
      const show = (value: bigint): string => asAddress(value, key) ?? hexNumber(value, key.width);
      return `${show(match.value)}&&&${show(match.mask)}`;
    }
    case "range": {
      if (match.low === 0n && match.high === allOnes(key.width)) return "*";
      const show = (value: bigint): string => asAddress(value, key) ?? value.toString();
      return `${show(match.low)}->${show(match.high)}`;
    }
  }
}
