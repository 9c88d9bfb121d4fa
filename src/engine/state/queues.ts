/** Which queues a setting is for. Without a port, every port; without a priority, every queue of the port. */
export interface QueueScope {
  readonly port?: number;
  readonly priority?: number;
}

/** A number for each queue. A later setting overrides what it overlaps. */
class QueueSetting {
  private newestFirst: (QueueScope & { readonly value: number })[] = [];

  set({ port, priority }: QueueScope, value: number): void {
    const others = this.newestFirst.filter((old) => old.port !== port || old.priority !== priority);
    this.newestFirst = [{ port, priority, value }, ...others];
  }

  get(port: number, priority: number): number | undefined {
    for (const setting of this.newestFirst) {
      if ((setting.port ?? port) === port && (setting.priority ?? priority) === priority)
        return setting.value;
    }
    return undefined;
  }

  clear(): void {
    this.newestFirst = [];
  }
}

/** The egress queues. Packets leave at once, so of all settings only a depth of 0 has an effect. */
export class Queues {
  /** In packets. */
  readonly depth = new QueueSetting();
  /** In packets a second. */
  readonly rate = new QueueSetting();

  admits(port: number, priority: number): boolean {
    return this.depth.get(port, priority) !== 0;
  }

  reset(): void {
    this.depth.clear();
    this.rate.clear();
  }
}
