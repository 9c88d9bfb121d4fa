// Finds the headers that a property names in the packets that a witness saw.
import type { HeaderPlace, SeenPacket } from "../../engine/runtime/witness.js";
import type { Program } from "../../ir/program.js";
import { derivedFields } from "../../packet/derive.js";
import { dissect } from "../../packet/dissect.js";
import { HeaderFormats } from "../../packet/formats.js";
import type { HeaderFormat } from "../../packet/parts.js";
import { readField, type PlacedHeader } from "../../packet/placed.js";
import { CHECKSUM } from "../../packet/protocols.js";
import type { HeaderChoice } from "../../script/properties/property.js";

function goesBy({ path, type }: HeaderPlace, { format, innerPath }: HeaderChoice): boolean {
  if (type.name !== format.typeName) return false;
  // Each block has its own name for the struct of headers.
  if (innerPath === path.slice(path.indexOf(".") + 1)) return true;
  return format.name === type.name || format.name === path || path.endsWith(`.${format.name}`);
}

export class HeaderFinder {
  private readonly formats: HeaderFormats;
  private readonly placeFormats = new Map<HeaderPlace, HeaderFormat | undefined>();
  /** The latest packet of each side that was dissected. */
  private readonly dissected = new Map<string, { packet: SeenPacket; headers: PlacedHeader[] }>();

  constructor(program: Program) {
    this.formats = new HeaderFormats(program);
  }

  /** A header that has been cut short is absent. */
  find(packet: SeenPacket, choice: HeaderChoice): PlacedHeader | undefined {
    const { format, position } = choice;
    if (format.typeName === undefined) {
      const common = this.commonHeaders(packet, choice);
      return common.filter((header) => header.format.protocol === format.protocol)[position];
    }
    const seen = packet.headers.filter(({ place }) => goesBy(place, choice))[position];
    if (seen === undefined || seen.end > packet.bytes.length) return undefined;
    return { format, start: seen.start, end: seen.end };
  }

  /** Whether a receiver would accept the checksum of a header that `find` gave. */
  hasRightChecksum(packet: SeenPacket, choice: HeaderChoice, header: PlacedHeader): boolean {
    const { bytes } = packet;
    const headers = [...this.headersBefore(packet, choice, header), header];
    const written = readField(bytes, header, CHECKSUM);
    if (header.format.protocol === "UDP" && written === 0) {
      // Only over IPv4 may a datagram go without one.
      const network = headers.findLast(({ format }) => ["IPv4", "IPv6"].includes(format.protocol ?? ""));
      return network?.format.protocol === "IPv4";
    }
    const checksum = derivedFields(headers).find((one) => one.header === header && one.role === "checksum");
    // In one's complement, 0xffff is another way to write 0.
    return checksum !== undefined && checksum.valueIn(bytes) % 0xffff === written % 0xffff;
  }

  private commonHeaders(packet: SeenPacket, { side }: HeaderChoice): PlacedHeader[] {
    const latest = this.dissected.get(side);
    if (latest?.packet === packet) return latest.headers;
    const headers = dissect(packet.bytes);
    this.dissected.set(side, { packet, headers });
    return headers;
  }

  /** Those on which the header's checksum may depend. */
  private headersBefore(packet: SeenPacket, choice: HeaderChoice, header: PlacedHeader): PlacedHeader[] {
    if (header.format.protocol === "IPv4") return [];
    const isBefore = ({ end }: { end: number }) => end <= header.start;
    if (choice.format.typeName === undefined) return this.commonHeaders(packet, choice).filter(isBefore);
    const own = packet.headers.flatMap(({ place, start, end }) => {
      const format = this.formatOf(place);
      return format?.protocol === undefined ? [] : [{ format, start, end }];
    });
    return dissect(packet.bytes, own.filter(isBefore)).filter(isBefore);
  }

  private formatOf(place: HeaderPlace): HeaderFormat | undefined {
    if (!this.placeFormats.has(place)) this.placeFormats.set(place, this.formats.tryFind(place.type.name));
    return this.placeFormats.get(place);
  }
}
