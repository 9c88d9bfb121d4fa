declare module "pcap-parser" {
  interface GlobalHeader {
    readonly majorVersion: number;
    readonly minorVersion: number;
    readonly linkLayerType: number;
  }

  interface PacketHeader {
    readonly timestampSeconds: number;
    readonly timestampMicroseconds: number;
    readonly capturedLength: number;
    readonly originalLength: number;
  }

  interface Parser {
    on(event: "globalHeader", listener: (header: GlobalHeader) => void): void;
    on(event: "packetHeader", listener: (header: PacketHeader) => void): void;
    on(event: "error", listener: (error: Error) => void): void;
  }

  interface Input extends NodeJS.EventEmitter {
    pause(): void;
    resume(): void;
  }

  export function parse(input: Input): Parser;
}
