import { isDeepStrictEqual } from "node:util";
import { NameIndex } from "../control/names.js";
import type { Schema } from "../ir/resources.js";
import { inventoryOf } from "../p4runtime/p4info/inventory.js";
import type { Eventually, Switch } from "../target/target.js";
import { guarded } from "./boundary.js";
import { NamedController } from "./controller.js";
import { wholeNumber } from "./entries.js";
import type { Digest, DigestConfig, DigestReceiver } from "./types.js";
import { millisecondsOf } from "./waiting.js";

/** Where a switch's digests are configured, and come from. Names are full ones. */
export interface DigestSource {
  configure(name: string, config: DigestConfig | undefined): Eventually<void>;
  configOf(name: string): Eventually<DigestConfig | undefined>;
  next(milliseconds: number): Eventually<Digest[]>;
  /** Drops what has come, after a reset. */
  clear(): void;
}

/** The embedded switch has sent all its digests when `send` ends, so nothing here waits. */
export class EmbeddedDigests implements DigestSource {
  private readonly configs = new Map<string, DigestConfig>();
  private lists: Digest[][] = [];

  configure(name: string, config: DigestConfig | undefined): void {
    if (config === undefined) this.configs.delete(name);
    else this.configs.set(name, config);
  }

  configOf(name: string): DigestConfig | undefined {
    return this.configs.get(name);
  }

  next(): Digest[] {
    return this.lists.shift() ?? [];
  }

  clear(): void {
    this.configs.clear();
    this.lists = [];
  }

  add(digest: Digest): void {
    const config = this.configs.get(digest.name);
    if (config === undefined) return;
    const last = this.lists.findLast(([first]) => first?.name === digest.name);
    const open =
      config.maxTimeoutNs > 0 && last && last.length < (config.maxListSize || Infinity) ? last : undefined;
    const held = config.ackTimeoutNs > 0 ? this.lists.flat() : (open ?? []);
    if (held.some((other) => isDeepStrictEqual(other, digest))) return;
    if (open === undefined) this.lists.push([digest]);
    else open.push(digest);
  }
}

/** A controller that also receives digests. */
export class ReceivingController extends NamedController implements DigestReceiver {
  private digestNames: NameIndex<{ readonly name: string }> | undefined;

  constructor(
    schema: Schema,
    device: Switch,
    private readonly digests: DigestSource,
  ) {
    super(schema, device);
  }

  enableDigest(name: string, config: Partial<DigestConfig> = {}): Promise<void> {
    return guarded(() =>
      this.digests.configure(this.digestNamed(name), {
        maxTimeoutNs: wholeNumber(config.maxTimeoutNs ?? 0, "timeout", Number.MAX_SAFE_INTEGER),
        maxListSize: wholeNumber(config.maxListSize ?? 1, "list size", 2 ** 31 - 1),
        ackTimeoutNs: wholeNumber(config.ackTimeoutNs ?? 0, "timeout", Number.MAX_SAFE_INTEGER),
      }),
    );
  }

  disableDigest(name: string): Promise<void> {
    return guarded(() => this.digests.configure(this.digestNamed(name), undefined));
  }

  readDigestConfig(name: string): Promise<DigestConfig | undefined> {
    return guarded(() => this.digests.configOf(this.digestNamed(name)));
  }

  nextDigests(timeout?: string): Promise<Digest[]> {
    return guarded(() => this.digests.next(millisecondsOf(timeout)));
  }

  override async reset(): Promise<void> {
    await super.reset();
    this.digests.clear();
  }

  private digestNamed(written: string): string {
    this.digestNames ??= new NameIndex(inventoryOf(this.schema.program).digests, "digest");
    return this.digestNames.find(written).name;
  }
}
