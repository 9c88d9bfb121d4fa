import { sum } from "../base/collections.js";
import { present } from "../base/invariant.js";
import { leavesOf } from "../engine/layout.js";
import type { P4Data } from "../p4runtime/generated/entities_pb.js";
import type { DigestList } from "../p4runtime/generated/service_pb.js";
import { Inbox } from "../target/p4runtime/client/inbox.js";
import { named, type Remote } from "../target/p4runtime/control/remote.js";
import type { DigestSource } from "./digests.js";
import type { Digest, DigestConfig } from "./types.js";

export class RemoteDigests implements DigestSource {
  readonly lists = new Inbox<DigestList>();

  constructor(private readonly remote: Remote) {}

  async configure(name: string, given: DigestConfig | undefined): Promise<void> {
    const { session, binding } = this.remote;
    const config = given && {
      maxTimeoutNs: BigInt(given.maxTimeoutNs),
      maxListSize: given.maxListSize,
      ackTimeoutNs: BigInt(given.ackTimeoutNs),
    };
    const entity = {
      case: "digestEntry",
      value: { digestId: named(binding.digests, name).id, config },
    } as const;
    if (config !== undefined) await session.put(entity);
    else if (await this.configOf(name)) await session.write("DELETE", [entity]);
  }

  async configOf(name: string): Promise<DigestConfig | undefined> {
    const { session, binding } = this.remote;
    const [entry] = await session.find({
      case: "digestEntry",
      value: { digestId: named(binding.digests, name).id },
    });
    if (entry?.config === undefined) return undefined;
    const { maxTimeoutNs, maxListSize, ackTimeoutNs } = entry.config;
    return { maxTimeoutNs: Number(maxTimeoutNs), maxListSize, ackTimeoutNs: Number(ackTimeoutNs) };
  }

  async next(milliseconds: number): Promise<Digest[]> {
    const list = await this.lists.take(milliseconds);
    if (list === undefined) return [];
    const { digestId, listId } = list;
    this.remote.session.stream.send({ case: "digestAck", value: { digestId, listId } });
    return list.data.map((data) => this.decode(digestId, data));
  }

  clear(): void {
    this.lists.clear();
  }

  private decode(digestId: number, data: P4Data): Digest {
    const { name, spec, codec } = this.remote.binding.digests.get(digestId);
    const { widths } = codec();
    const row = codec().decode(data, `digest '${name}'`);
    let shift = sum(widths);
    const fields = leavesOf(spec.type).map((leaf, index) => {
      const width = present(widths[index]);
      shift -= width;
      return [leaf.name, BigInt.asUintN(width, row >> BigInt(shift))] as const;
    });
    return { name, fields: Object.fromEntries(fields) };
  }
}
