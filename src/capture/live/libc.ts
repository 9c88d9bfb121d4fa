// The system calls that raw sockets need, through the optional package koffi.
import { constants } from "node:os";
import { refuse } from "../../base/diagnostics.js";

export interface MessageHeader {
  name: Buffer;
  nameLength: number;
  parts: { base: Buffer; length: number };
  partCount: number;
  control: Buffer;
  controlLength: number;
  flags: number;
}

export interface Libc {
  socket(domain: number, type: number, protocol: number): number;
  bind(socket: number, address: Buffer, length: number): number;
  setsockopt(socket: number, level: number, name: number, value: Buffer, length: number): number;
  send(socket: number, data: Uint8Array, length: number, flags: number): number;
  recvmsg(socket: number, header: MessageHeader, flags: number): number;
  close(socket: number): number;
  if_nametoindex(name: string): number;
  setns(namespace: number, type: number): number;
  /** For the requests whose `ifreq` points to their data. */
  ioctl(socket: number, request: number, argument: { name: string; data: Buffer }): number;
  /** For the requests whose `ifreq` holds their data. */
  ioctlInPlace(socket: number, request: number, argument: Buffer): number;
  /** The name of the latest call's error, such as "EPERM". */
  lastError(): string;
  /** The size of `size_t`. */
  readonly wordBytes: number;
  /** Calls back on the event loop while the socket has something to read, until `close` is called. */
  watch(socket: number, onReadable: () => void): { close(): void };
}

async function load(): Promise<Libc> {
  if (process.platform !== "linux") refuse(undefined, "network interfaces can be attached only on Linux");
  const koffi = await import("koffi").catch(() =>
    refuse(
      undefined,
      "attaching a network interface needs the package 'koffi'",
      "install p4-stf with its optional dependencies",
    ),
  );
  const library = koffi.load(null);
  const iovec = koffi.struct({ base: "void *", length: "size_t" });
  const msghdr = koffi.struct({
    name: "void *",
    nameLength: "uint32_t",
    parts: koffi.pointer(iovec),
    partCount: "size_t",
    control: "void *",
    controlLength: "size_t",
    flags: "int",
  });
  const ifreq = koffi.struct({
    name: koffi.array("char", 16),
    data: "void *",
    padding: koffi.array("uint8_t", 24 - koffi.sizeof("void *")),
  });
  return {
    socket: library.func("int socket(int, int, int)"),
    bind: library.func("int bind(int, const void *, uint32_t)"),
    setsockopt: library.func("int setsockopt(int, int, int, const void *, uint32_t)"),
    send: library.func("intptr_t send(int, const void *, size_t, int)"),
    recvmsg: library.func("recvmsg", "intptr_t", ["int", koffi.pointer(msghdr), "int"]),
    close: library.func("int close(int)"),
    if_nametoindex: library.func("unsigned int if_nametoindex(const char *)"),
    setns: library.func("int setns(int, int)"),
    ioctl: library.func("ioctl", "int", ["int", "unsigned long", koffi.pointer(ifreq)]),
    ioctlInPlace: library.func("int ioctl(int, unsigned long, void *)"),
    lastError() {
      const number = koffi.errno();
      return Object.entries(constants.errno).find(([, value]) => value === number)?.[0] ?? `error ${number}`;
    },
    wordBytes: koffi.sizeof("size_t"),
    watch(socket, onReadable) {
      // An error on the socket, as when its link goes down, stops the watch. Reading clears the error.
      const ready = () => {
        handle.start({ readable: true }, ready);
        onReadable();
      };
      const handle = koffi.node.poll(socket, { readable: true }, ready);
      return handle;
    },
  };
}

let loaded: Promise<Libc> | undefined;

export function loadLibc(): Promise<Libc> {
  return (loaded ??= load());
}
