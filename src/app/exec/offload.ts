import { refuse } from "../../base/diagnostics.js";
import { loadLibc } from "../../capture/live/libc.js";

const AF_INET = 2;
const SOCK_DGRAM = 2;
const SIOCETHTOOL = 0x8946;
/** Checksums on receiving and on sending, and scatter-gather. Segmentation offload goes with them. */
const ETHTOOL_SETTERS = [0x15, 0x17, 0x19];

/** A veth leaves checksums and segmenting to hardware that is not there. This makes the kernel do both. */
export async function disableOffload(name: string): Promise<void> {
  const libc = await loadLibc();
  const socket = libc.socket(AF_INET, SOCK_DGRAM, 0);
  try {
    for (const setter of ETHTOOL_SETTERS) {
      const data = Buffer.from(Uint32Array.of(setter, 0).buffer);
      if (libc.ioctl(socket, SIOCETHTOOL, { name, data }) === 0) continue;
      refuse(undefined, `cannot turn off checksum offload on '${name}': ${libc.lastError()}`);
    }
  } finally {
    libc.close(socket);
  }
}
