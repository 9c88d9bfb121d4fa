import { MAX_RID, type Replica } from "../../ir/replication.js";
import { decodeUnsigned } from "../bytestrings.js";
import type * as pb from "../generated/entities_pb.js";
import { invalid } from "../status.js";

/** What P4Runtime calls the CPU port on every device. */
export const SDN_CPU_PORT = 0xfffffffd;

export interface PortSpace {
  readonly portWidth: number;
  readonly cpuPort: number;
}

/** A port is given as bytes, or as a number by older controllers. */
export function decodePort(
  given: Uint8Array | number | undefined,
  { portWidth, cpuPort }: PortSpace,
): number {
  if (given === undefined) invalid("a replica needs a port");
  const port = typeof given === "number" ? given : Number(decodeUnsigned(given, 32, "a port"));
  if (port === SDN_CPU_PORT) return cpuPort;
  if (port < 0 || port >= 2 ** portWidth) invalid(`there is no port ${port}: a port has ${portWidth} bits`);
  return port;
}

/** Backup replicas are checked and then left out, as no port is ever down. */
export function decodeReplicas(replicas: readonly pb.Replica[], ports: PortSpace): Replica[] {
  const seen = new Set<string>();
  const decode = (given: Uint8Array | number | undefined, rid: number): Replica => {
    const port = decodePort(given, ports);
    if (rid > MAX_RID) invalid(`the instance ${rid} is above ${MAX_RID}`);
    if (seen.has(`${port} ${rid}`)) invalid(`two replicas have port ${port} and instance ${rid}`);
    seen.add(`${port} ${rid}`);
    return { port, rid };
  };
  return replicas.map(({ portKind, instance, backupReplicas }) => {
    const replica = decode(portKind.value, instance);
    for (const backup of backupReplicas) {
      if (decode(backup.port, backup.instance).port === replica.port)
        invalid(`port ${replica.port} is its own backup`);
    }
    return replica;
  });
}
