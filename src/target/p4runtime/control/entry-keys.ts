// The keys of one table's entries, between our handles and priorities and P4Runtime's.
import { isDeepStrictEqual } from "node:util";
import { allOnes } from "../../../base/bits.js";
import { Refusal } from "../../../base/diagnostics.js";
import type { EntryKey, EntrySelector } from "../../../control/operations.js";
import { EntryStore } from "../../../engine/tables/entry-store.js";
import { MAX_PRIORITY } from "../../../ir/match.js";
import type * as pb from "../../../p4runtime/generated/entities_pb.js";
import type { BoundTable } from "../../../p4runtime/translate/bind-table.js";
import { decodeMatches, encodeMatches } from "../../../p4runtime/translate/matches.js";
import { unsupported } from "./remote.js";

/** An entry of the program, with the priority that the device gives it. */
interface Declared extends EntryKey {
  readonly devicePriority: number;
}

export class EntryKeys {
  /** It holds keys alone, and numbers them as the embedded switch does. */
  private readonly store: EntryStore;
  private readonly declared: Declared[] = [];
  private readonly shift: number;

  /** `found` are the device's entries, if the program declares any. `shift` is added to every priority. */
  constructor(
    private readonly table: BoundTable,
    found: readonly pb.TableEntry[],
    shift: number,
  ) {
    const { spec, hasPriorities } = table;
    this.store = new EntryStore(spec, {});
    this.shift = hasPriorities && spec.entries.length === 0 ? shift : 0;
    for (const entry of spec.entries) this.store.add(entry, undefined, entry.isConst);
    if (hasPriorities) this.pairDeclared(found);
  }

  /** An entry that someone else has written gets its handle when it is first seen. */
  handleOf(key: EntryKey): number {
    return (this.store.withKey(key) ?? this.store.add(key, undefined, false)).handle;
  }

  forget(key: EntryKey): void {
    const entry = this.store.withKey(key);
    if (entry !== undefined) this.store.remove(entry);
  }

  forgetMutable(): void {
    this.store.clearMutable();
  }

  keyOf(selector: EntrySelector): EntryKey {
    if (!("handle" in selector)) return selector;
    const entry = this.store.inSlotOf(selector.handle);
    if (entry?.handle === selector.handle) return { match: entry.match, priority: entry.priority };
    throw new Refusal(`table '${this.table.name}' has no entry with handle ${selector.handle}`);
  }

  encode(key: EntryKey) {
    const { table } = this;
    for (const { kind, position, width, label } of table.fields) {
      const match = key.match[position];
      const isPartial = match?.kind === "ternary" && match.mask !== 0n && match.mask !== allOnes(width);
      if (kind === "optional" && isPartial) unsupported(`match ${label} under a mask, as it is optional`);
    }
    return {
      tableId: table.id,
      match: encodeMatches(table, key.match),
      priority: this.devicePriorityOf(key),
    };
  }

  decode(entry: pb.TableEntry): EntryKey {
    const match = decodeMatches(this.table, entry.match);
    const declared = this.declared.find(
      (each) => each.devicePriority === entry.priority && isDeepStrictEqual(each.match, match),
    );
    return { match, priority: declared?.priority ?? entry.priority - this.shift };
  }

  private devicePriorityOf({ match, priority }: EntryKey): number {
    if (!this.table.hasPriorities) return 0;
    const same = this.declared.find(
      (each) => each.priority === priority && isDeepStrictEqual(each.match, match),
    );
    if (same !== undefined) return same.devicePriority;
    const shifted = priority + this.shift;
    if (shifted < 1 || shifted > MAX_PRIORITY) unsupported(`give an entry the priority ${priority}`);
    const ranksAlike = (each: Declared) => priority > each.priority === shifted > each.devicePriority;
    if (this.table.spec.entriesAreConst || this.declared.every(ranksAlike)) return shifted;
    return unsupported(`rank the priority ${priority} among the program's entries of '${this.table.name}'`);
  }

  private pairDeclared(found: readonly pb.TableEntry[]): void {
    const byRank = (one: { priority: number }, other: { priority: number }) => other.priority - one.priority;
    const unpaired = found
      .map(({ match, priority }) => ({ match: decodeMatches(this.table, match), priority }))
      .sort(byRank);
    for (const { match, priority } of this.table.spec.entries.toSorted(byRank)) {
      const index = unpaired.findIndex((entry) => isDeepStrictEqual(entry.match, match));
      const [twin] = index < 0 ? [] : unpaired.splice(index, 1);
      if (twin !== undefined) this.declared.push({ match, priority, devicePriority: twin.priority });
    }
  }
}
