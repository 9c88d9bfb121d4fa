// Sends and receives Ethernet frames on a Linux interface, through an AF_PACKET socket.
import { Refusal, refuse } from "../../base/diagnostics.js";
import { loadLibc, type Libc, type MessageHeader } from "./libc.js";

const AF_PACKET = 17;
const SOCK_RAW = 3;
const SOCK_NONBLOCK = 0x800;
const SOCK_CLOEXEC = 0x80000;
const SOL_SOCKET = 1;
const SO_RCVBUF = 8;
const SO_RCVBUFFORCE = 33;
const SOL_PACKET = 263;
const PACKET_ADD_MEMBERSHIP = 1;
const PACKET_AUXDATA = 8;
const PACKET_MR_PROMISC = 1;
const PACKET_OUTGOING = 4;
const SIOCGIFMTU = 0x8921;
const ETH_P_ALL = 3;
const TP_STATUS_VLAN_VALID = 0x10;
const TP_STATUS_VLAN_TPID_VALID = 0x40;

export const ETHERNET_HEADER_BYTES = 14;
const REQUEST_BYTES = 40;
const NAME_BYTES = 16;
const ADDRESS_BYTES = 20;
const PACKET_TYPE_OFFSET = 10;
const MAC_BYTES = 12;
const MAX_FRAME_BYTES = 2 ** 17;
const RECEIVE_BUFFER_BYTES = 8 * 2 ** 20;
/** After this many frames, others get their turn. */
const FRAMES_PER_TURN = 256;

const SEND_FAULTS: Readonly<Record<string, string>> = {
  EMSGSIZE: "it is longer than the MTU",
  EINVAL: "it is shorter than an Ethernet header",
  ENETDOWN: "the interface is down",
  ENXIO: "the interface is gone",
  ENOBUFS: "the queue is full, or the peer is down",
  EAGAIN: "the queue is full",
};

export interface LiveInterface {
  /** By its MTU, when it was opened. */
  readonly longestFrame: number;
  /** Throws a `Refusal` if the kernel does not take the frame. */
  send(frame: Uint8Array): void;
  close(): void;
}

function integers(...values: number[]): Buffer {
  return Buffer.from(Int32Array.from(values).buffer);
}

function linkAddress(index: number): Buffer {
  const address = Buffer.alloc(ADDRESS_BYTES);
  address.writeUInt16LE(AF_PACKET, 0);
  address.writeUInt16BE(ETH_P_ALL, 2);
  address.writeInt32LE(index, 4);
  return address;
}

function openSocket(libc: Libc, name: string): number {
  const index = libc.if_nametoindex(name);
  if (index === 0) refuse(undefined, `there is no network interface '${name}'`);
  // With protocol 0 it hears nothing until it is bound, and so nothing of other interfaces.
  const socket = libc.socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (socket < 0)
    refuse(undefined, `cannot open '${name}': ${libc.lastError()}`, "this needs root, or CAP_NET_RAW");
  const set = (level: number, option: number, value: Buffer) =>
    libc.setsockopt(socket, level, option, value, value.length) === 0;
  const size = integers(RECEIVE_BUFFER_BYTES);
  if (!set(SOL_SOCKET, SO_RCVBUFFORCE, size)) set(SOL_SOCKET, SO_RCVBUF, size);
  const isReady =
    set(SOL_PACKET, PACKET_AUXDATA, integers(1)) &&
    set(SOL_PACKET, PACKET_ADD_MEMBERSHIP, integers(index, PACKET_MR_PROMISC, 0, 0)) &&
    libc.bind(socket, linkAddress(index), ADDRESS_BYTES) === 0;
  if (isReady) return socket;
  const cause = libc.lastError();
  libc.close(socket);
  return refuse(undefined, `cannot open '${name}': ${cause}`);
}

function longestFrameOf(libc: Libc, socket: number, name: string): number {
  const request = Buffer.alloc(REQUEST_BYTES);
  request.write(name, 0, NAME_BYTES - 1);
  if (libc.ioctlInPlace(socket, SIOCGIFMTU, request) !== 0) return MAX_FRAME_BYTES;
  return ETHERNET_HEADER_BYTES + request.readInt32LE(NAME_BYTES);
}

/** The kernel takes the outer VLAN tag off a frame, and tells of it in a `tpacket_auxdata`. */
function withVlanTag(frame: Buffer, auxiliary: Buffer): Buffer {
  const status = auxiliary.readUInt32LE(0);
  if ((status & TP_STATUS_VLAN_VALID) === 0) return Buffer.from(frame);
  const tag = Buffer.alloc(4);
  tag.writeUInt16BE(status & TP_STATUS_VLAN_TPID_VALID ? auxiliary.readUInt16LE(18) : 0x8100, 0);
  tag.writeUInt16BE(auxiliary.readUInt16LE(16), 2);
  return Buffer.concat([frame.subarray(0, MAC_BYTES), tag, frame.subarray(MAC_BYTES)]);
}

/**
 * `receive` gets each frame that arrives from the wire, to keep, and must not throw. It never gets those that
 * are sent on this interface. Throws an InputError if the interface cannot be opened.
 */
export async function openInterface(name: string, receive: (frame: Buffer) => void): Promise<LiveInterface> {
  const libc = await loadLibc();
  const socket = openSocket(libc, name);
  const data = Buffer.alloc(MAX_FRAME_BYTES);
  const sender = Buffer.alloc(ADDRESS_BYTES);
  const control = Buffer.alloc(64);
  // A control message starts with its length, its level and its type.
  const auxiliary = control.subarray(libc.wordBytes + 8);
  const header: MessageHeader = {
    name: sender,
    nameLength: sender.length,
    parts: { base: data, length: data.length },
    partCount: 1,
    control,
    controlLength: control.length,
    flags: 0,
  };
  let isOpen = true;
  const watcher = libc.watch(socket, () => {
    for (let count = 0; isOpen && count < FRAMES_PER_TURN; count++) {
      control.fill(0);
      const length = libc.recvmsg(socket, header, 0);
      if (length < 0) return;
      if (sender[PACKET_TYPE_OFFSET] !== PACKET_OUTGOING)
        receive(withVlanTag(data.subarray(0, length), auxiliary));
    }
  });
  return {
    longestFrame: longestFrameOf(libc, socket, name),
    send(frame) {
      if (!isOpen) throw new Refusal(`'${name}' is closed`);
      if (libc.send(socket, frame, frame.length, 0) >= 0) return;
      const error = libc.lastError();
      throw new Refusal(`cannot send a packet on '${name}': ${SEND_FAULTS[error] ?? error}`);
    },
    close() {
      if (!isOpen) return;
      isOpen = false;
      watcher.close();
      libc.close(socket);
    },
  };
}
