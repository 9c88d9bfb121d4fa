import { create } from "@bufbuild/protobuf";
import * as pb from "../../generated/entities_pb.js";
import { DigestListSchema, type DigestList, type DigestListAck } from "../../generated/service_pb.js";
import { fail, invalid } from "../../status.js";
import type { Binding } from "../../translate/binding.js";
import type { Journal } from "../journal.js";
import { epochNanoseconds } from "../wall-clock.js";
import { requireFitting, type EntityHandler, type Verb } from "./entity-handler.js";

const MAX_LIST_SIZE = 1000;
/** Past this many messages without an acknowledgement, the oldest list counts as acknowledged. */
const MAX_UNACKNOWLEDGED = 65_536;
const LONGEST_TIMER = 2 ** 31 - 1;

interface SentList {
  readonly keys: readonly string[];
  /** On `performance.now()`. */
  readonly expiry: number;
}

function millisecondsOf(nanoseconds: bigint): number {
  return Number(nanoseconds) / 1e6;
}

/** Gathers the messages of one digest into lists, and holds back those that await their acknowledgement. */
class DigestQueue {
  private waiting = new Map<string, pb.P4Data>();
  private readonly sent = new Map<bigint, SentList>();
  private readonly unacknowledged = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private lastListId = 0n;

  constructor(
    private readonly digestId: number,
    private readonly send: (list: DigestList) => void,
  ) {}

  add(key: string, data: () => pb.P4Data, config: pb.DigestEntry_Config): void {
    this.expire();
    if (this.unacknowledged.has(key) || this.waiting.has(key)) return;
    this.waiting.set(key, data());
    const isFull = this.waiting.size >= Math.min(config.maxListSize || Infinity, MAX_LIST_SIZE);
    if (isFull || config.maxTimeoutNs === 0n) return this.flush(config);
    this.timer ??= setTimeout(
      () => this.flush(config),
      Math.min(millisecondsOf(config.maxTimeoutNs), LONGEST_TIMER),
    );
  }

  acknowledge(listId: bigint): void {
    for (const key of this.sent.get(listId)?.keys ?? []) this.unacknowledged.delete(key);
    this.sent.delete(listId);
  }

  /** Sends what waits. */
  flush({ ackTimeoutNs }: pb.DigestEntry_Config): void {
    const keys = [...this.waiting.keys()];
    const data = [...this.waiting.values()];
    this.dropWaiting();
    if (keys.length === 0) return;
    const listId = ++this.lastListId;
    if (ackTimeoutNs > 0n) {
      this.sent.set(listId, { keys, expiry: performance.now() + millisecondsOf(ackTimeoutNs) });
      for (const key of keys) this.unacknowledged.add(key);
    }
    this.send(
      create(DigestListSchema, { digestId: this.digestId, listId, data, timestamp: epochNanoseconds() }),
    );
  }

  forgetSent(): void {
    this.sent.clear();
    this.unacknowledged.clear();
  }

  dropWaiting(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.waiting = new Map();
  }

  private expire(): void {
    const now = performance.now();
    for (const [listId, { expiry }] of this.sent) {
      if (expiry > now && this.unacknowledged.size < MAX_UNACKNOWLEDGED) return;
      this.acknowledge(listId);
    }
  }
}

/** The configuration of digests, and their way from the data plane to the stream. */
export class Digests implements EntityHandler<pb.DigestEntry> {
  private readonly configs = new Map<number, pb.DigestEntry_Config>();
  private readonly queues: ReadonlyMap<number, DigestQueue>;

  constructor(
    private readonly binding: Binding,
    send: (list: DigestList) => void,
  ) {
    this.queues = new Map(binding.digests.all.map(({ id }) => [id, new DigestQueue(id, send)]));
  }

  write(verb: Verb, { digestId, config }: pb.DigestEntry, journal: Journal): void {
    const digest = this.binding.digests.get(digestId);
    requireFitting(verb, this.configs.has(digestId), `the configuration of digest '${digest.name}'`);
    const queue = this.queues.get(digestId);
    if (verb === "delete") {
      journal.put(this.configs, digestId, undefined);
      journal.onCommit(() => queue?.dropWaiting());
    } else {
      digest.codec();
      const { maxTimeoutNs, maxListSize, ackTimeoutNs } = config ?? invalid("a digest needs a 'config'");
      if (maxTimeoutNs < 0n || maxListSize < 0 || ackTimeoutNs < 0n)
        invalid("a digest's times and size cannot be negative");
      const kept = create(pb.DigestEntry_ConfigSchema, { maxTimeoutNs, maxListSize, ackTimeoutNs });
      journal.put(this.configs, digestId, kept);
      journal.onCommit(() => queue?.flush(kept));
    }
    journal.onCommit(() => queue?.forgetSent());
  }

  *read({ digestId }: pb.DigestEntry): Generator<pb.DigestEntry> {
    for (const { id, name } of this.binding.digests.select(digestId)) {
      const config = this.configs.get(id);
      if (config !== undefined) yield create(pb.DigestEntrySchema, { digestId: id, config });
      else if (digestId !== 0) fail("NOT_FOUND", `digest '${name}' is not configured`);
    }
  }

  /** Takes a message from the data plane. */
  learn(name: string, scalars: readonly bigint[]): void {
    const digest = this.binding.digests.named(name);
    const config = digest && this.configs.get(digest.id);
    if (digest === undefined || config === undefined) return;
    this.queues.get(digest.id)?.add(scalars.join(), () => digest.codec().encodeScalars(scalars), config);
  }

  acknowledge({ digestId, listId }: DigestListAck): void {
    (this.queues.get(digestId) ?? invalid(`there is no digest with id ${digestId}`)).acknowledge(listId);
  }

  /** A new primary has seen none of what was sent. */
  forgetSent(): void {
    for (const queue of this.queues.values()) queue.forgetSent();
  }

  close(): void {
    for (const queue of this.queues.values()) queue.dropWaiting();
  }
}
