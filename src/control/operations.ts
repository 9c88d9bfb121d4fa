import type { Location } from "../base/source.js";
import type { FieldMatch } from "../ir/match.js";
import type { CloneSession, Replica } from "../ir/replication.js";
import type { CrcModel } from "../ir/resources.js";

// The one vocabulary into which every control dialect is translated. Operations are plain data. Their names
// are full control-plane names and their values fit their fields: the dialects have seen to that. What depends
// on the switch's state (a duplicate, a full table, a bad handle) is for the target to refuse.

export interface ActionChoice {
  readonly kind: "action";
  readonly action: string;
  /** An unsigned bit pattern for each data parameter, in declared order. */
  readonly args: readonly bigint[];
}

/** What an entry does: an action, or in a table with an action profile, a member or a group. */
export type EntryEffect = ActionChoice | { readonly kind: "member" | "group"; readonly handle: number };

export interface EntryKey {
  /** One for each key of the table, in declared order. */
  readonly match: readonly FieldMatch[];
  /** The larger wins, and of two equal ones the older entry. 0 in a table that needs none. */
  readonly priority: number;
}

export type EntrySelector = { readonly handle: number } | EntryKey;

export interface MeterRate {
  readonly unitsPerMicrosecond: number;
  readonly burst: number;
}

type TableOperation = { table: string } & (
  | { kind: "insertEntry"; key: EntryKey; effect: EntryEffect; origin?: Location }
  | { kind: "modifyEntry"; entry: EntrySelector; effect: EntryEffect; origin?: Location }
  | { kind: "deleteEntry"; entry: EntrySelector }
  | { kind: "setEntryTimeout"; entry: EntrySelector; milliseconds: number }
  | { kind: "setDefault"; effect: EntryEffect; origin?: Location }
  | { kind: "resetDefault" | "clearTable" }
  | { kind: "readEntries"; entry?: EntrySelector }
);

type ProfileOperation = { profile: string } & (
  | { kind: "createMember"; action: ActionChoice }
  | { kind: "modifyMember"; member: number; action: ActionChoice }
  | { kind: "deleteMember"; member: number }
  | { kind: "createGroup" | "readProfile" }
  | { kind: "deleteGroup"; group: number }
  | { kind: "addToGroup" | "removeFromGroup"; member: number; group: number }
);

type ReplicationOperation =
  | { kind: "createMulticastGroup" | "destroyMulticastGroup"; group: number }
  /** Replaces the group, if there is one, and its nodes. Without replicas, it only removes them. */
  | { kind: "setMulticastGroup"; group: number; replicas: readonly Replica[] | undefined }
  | { kind: "createMulticastNode"; rid: number; ports: readonly number[]; lags: readonly number[] }
  | { kind: "updateMulticastNode"; node: number; ports: readonly number[]; lags: readonly number[] }
  | { kind: "destroyMulticastNode"; node: number }
  | { kind: "associateNode" | "dissociateNode"; group: number; node: number }
  | { kind: "setLag"; lag: number; ports: readonly number[] }
  | { kind: "readMulticast" }
  | { kind: "setCloneSession"; id: number; session: CloneSession }
  | { kind: "deleteCloneSession" | "readCloneSession"; id: number };

/** For a direct counter or meter, `index` is an entry's handle. Without an index, every cell is meant. */
type ExternOperation = { name: string } & (
  | { kind: "readRegister"; index?: number }
  | { kind: "writeRegister"; index?: number; value: bigint }
  | { kind: "readCounter"; index: number }
  | { kind: "writeCounter"; index?: number; packets: bigint; bytes: bigint }
  | { kind: "readMeter"; index: number }
  /** The committed rate, then the peak rate. */
  | { kind: "setMeter"; index?: number; rates: readonly MeterRate[] }
  /** `value` is the set's fields in a row, the first one highest. */
  | { kind: "addToValueSet" | "removeFromValueSet"; value: bigint }
  | { kind: "readValueSet" | "clearValueSet" }
  | { kind: "setCrcParameters"; parameters: CrcModel }
  | { kind: "setToeplitzKey"; key: Uint8Array }
);

type SwitchOperation =
  /** Empties every table that the control plane fills. */
  | { kind: "clearAllTables" }
  /** Back to the state in which the program was loaded. */
  | { kind: "resetState" }
  /** Without a port, every port is meant; without a priority, every queue of the port. */
  | { kind: "setQueueDepth" | "setQueueRate"; value: number; port?: number; priority?: number };

export type ControlOperation = Readonly<
  TableOperation | ProfileOperation | ReplicationOperation | ExternOperation | SwitchOperation
>;

export interface StoredEntry extends EntryKey {
  readonly handle: number;
  readonly effect: EntryEffect;
}

export interface StoredGroup {
  readonly handle: number;
  readonly members: readonly number[];
}

export interface StoredMulticastGroup {
  readonly group: number;
  readonly nodes: readonly {
    handle: number;
    rid: number;
    ports: readonly number[];
    lags: readonly number[];
  }[];
}

export type ControlReply = Readonly<
  | { kind: "done" }
  /** The handle of a new entry, member, group or multicast node. */
  | { kind: "created"; handle: number }
  | { kind: "entries"; entries: readonly StoredEntry[]; defaultEffect?: EntryEffect }
  | {
      kind: "profile";
      members: readonly { handle: number; action: ActionChoice }[];
      groups: readonly StoredGroup[];
    }
  | { kind: "multicast"; groups: readonly StoredMulticastGroup[] }
  | { kind: "cloneSession"; session: CloneSession }
  /** Register cells, or the members of a value set. */
  | { kind: "values"; values: readonly bigint[] }
  | { kind: "counter"; packets: bigint; bytes: bigint }
  /** No rates if none were set. */
  | { kind: "meter"; rates: readonly MeterRate[] }
>;
