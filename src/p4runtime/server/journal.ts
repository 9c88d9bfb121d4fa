/** The changes of one batch of updates, so that it can be taken back. */
export class Journal {
  private undoSteps: (() => void)[] = [];
  private commitSteps: (() => void)[] = [];

  onRollback(step: () => void): void {
    this.undoSteps.push(step);
  }

  /** For what could not be undone, such as freeing a handle. */
  onCommit(step: () => void): void {
    this.commitSteps.push(step);
  }

  /** Sets or removes a map's item. */
  put<Key, Item>(map: Map<Key, Item>, key: Key, item: Item | undefined): void {
    const assign = (value: Item | undefined) => (value === undefined ? map.delete(key) : map.set(key, value));
    const before = map.get(key);
    if (before === item) return;
    assign(item);
    this.onRollback(() => assign(before));
  }

  commit(): void {
    this.finish(this.commitSteps);
  }

  rollBack(): void {
    this.finish(this.undoSteps.reverse());
  }

  private finish(steps: readonly (() => void)[]): void {
    this.undoSteps = [];
    this.commitSteps = [];
    for (const step of steps) step();
  }
}
