// The socket of `--packet-in`: nanomsg's pair protocol, with BMv2's own header on each message.
import type { Socket } from "node:net";
import { endianness } from "node:os";

const GREETING = Uint8Array.of(0, 0x53, 0x50, 0, 0, 0x10, 0, 0);
/** A byte that says "message", and its length in 64 bits. */
const FRAME_HEAD = 9;
/** The type, the port and the packet's length, as the machine's own 32-bit integers. */
const MESSAGE_HEAD = 12;
const MESSAGE = { packetIn: 3, packetOut: 4, question: 5, answer: 6 } as const;
const IS_LITTLE_ENDIAN = endianness() === "LE";

/** nanomsg hangs up on a message of more than a mebibyte. */
export const MOST_PACKET_BYTES = 2 ** 20 - MESSAGE_HEAD;

/** Carries the packets of all ports of one simple_switch, with no network interface. */
export class PacketPort {
  private received: Buffer = Buffer.alloc(0);
  private isGreeted = false;
  private readonly askers: (() => void)[] = [];

  constructor(
    private readonly socket: Socket,
    private readonly onPacket: (port: number, bytes: Uint8Array) => void,
  ) {
    socket.on("data", (chunk: Buffer) => this.receive(chunk));
    socket.write(GREETING);
  }

  send(port: number, packet: Uint8Array): void {
    this.write(MESSAGE.packetIn, port, packet);
  }

  /** Ends when the switch has taken in all that was sent, and all that it had given out by then is here. */
  roundTrip(): Promise<void> {
    this.write(MESSAGE.question, 0, new Uint8Array());
    return new Promise((resolve) => this.askers.push(resolve));
  }

  private write(type: number, port: number, data: Uint8Array): void {
    const head = Buffer.alloc(FRAME_HEAD);
    head.writeUInt8(1);
    head.writeBigUInt64BE(BigInt(MESSAGE_HEAD + data.length), 1);
    const fields = new Uint8Array(Int32Array.of(type, port, data.length).buffer);
    this.socket.write(Buffer.concat([head, fields, data]));
  }

  private receive(chunk: Buffer): void {
    this.received = Buffer.concat([this.received, chunk]);
    if (!this.isGreeted) {
      if (this.received.length < GREETING.length) return;
      this.received = this.received.subarray(GREETING.length);
      this.isGreeted = true;
    }
    while (this.received.length >= FRAME_HEAD) {
      const end = FRAME_HEAD + Number(this.received.readBigUInt64BE(1));
      if (this.received.length < end) return;
      const message = this.received.subarray(FRAME_HEAD, end);
      this.received = this.received.subarray(end);
      if (message.length >= MESSAGE_HEAD) this.dispatch(message);
    }
  }

  private dispatch(message: Buffer): void {
    const head = new DataView(message.buffer, message.byteOffset, MESSAGE_HEAD);
    const type = head.getInt32(0, IS_LITTLE_ENDIAN);
    if (type === MESSAGE.answer) this.askers.shift()?.();
    if (type !== MESSAGE.packetOut) return;
    this.onPacket(head.getUint32(4, IS_LITTLE_ENDIAN), message.subarray(MESSAGE_HEAD));
  }
}
