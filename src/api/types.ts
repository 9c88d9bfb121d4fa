// The types of the library. All of this is promised for good, and none of it refers to the inner types.

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly hint?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface ProgramOptions {
  /** As `--std`. It is detected if this is absent. */
  readonly std?: "p4-14" | "p4-16";
  /** As `-I`. */
  readonly includePaths?: readonly string[];
  /** As `-D`: "NAME" or "NAME=VALUE". */
  readonly defines?: readonly string[];
}

/** A loaded program. It serves any number of switches. */
export interface Program {
  readonly path: string;
  readonly warnings: readonly Diagnostic[];
}

/** A number, or text as in STF, such as "10.0.1.1". A key also takes "10.0.1.0/24", "0x10&&&0xf0" and "1..5". */
export type Value = number | bigint | boolean | string;

export type Values = Readonly<Record<string, Value>>;

/** Tells an entry from the others of its table. */
export interface EntryKey {
  /** A key that is left out matches anything. An exact key cannot be left out. */
  readonly match: Values;
  /** The larger wins. A table with a ternary, optional or range key needs it. */
  readonly priority?: number;
}

export interface ActionCall {
  readonly action: string;
  readonly args?: Values;
}

export type Entry = EntryKey & ActionCall;

/** An entry as it is read, with full names. In a table with an action profile, it has a member or a group. */
export interface StoredEntry extends EntryKey {
  readonly match: Readonly<Record<string, string>>;
  readonly action?: string;
  readonly args?: Readonly<Record<string, bigint>>;
  readonly member?: number;
  readonly group?: number;
}

/** An index, or for a direct counter or meter, the key of an entry. */
export type Cell = number | EntryKey;

export interface Counts {
  readonly packets: bigint;
  readonly bytes: bigint;
}

/** In the meter's unit, packets or bytes. The rates are per second. */
export interface MeterRates {
  readonly committedRate: number;
  readonly committedBurst: number;
  readonly peakRate: number;
  readonly peakBurst: number;
}

/** One copy of a packet. */
export interface Replica {
  readonly port: number;
  readonly instance: number;
}

export interface CloneSession {
  readonly replicas: readonly Replica[];
  readonly classOfService: number;
  /** The length in bytes to which copies are cut, or 0. */
  readonly maxLength: number;
}

/** The control plane of a switch. Objects go by their names, which may be shortened as in STF. */
export interface Controller {
  addEntry(table: string, entry: Entry): Promise<void>;
  modifyEntry(table: string, entry: Entry): Promise<void>;
  deleteEntry(table: string, key: EntryKey): Promise<void>;
  readEntries(table: string): Promise<StoredEntry[]>;
  clearTable(table: string): Promise<void>;
  setDefault(table: string, call: ActionCall): Promise<void>;
  resetDefault(table: string): Promise<void>;

  readRegister(name: string, index: number): Promise<bigint>;
  /** "all" means every cell, here and below. */
  writeRegister(name: string, index: number | "all", value: Value): Promise<void>;
  readCounter(name: string, cell: Cell): Promise<Counts>;
  /** A count that is left out becomes 0. */
  writeCounter(name: string, cell: Cell | "all", counts: Partial<Counts>): Promise<void>;
  /** Gives nothing if no rates are set. */
  readMeter(name: string, cell: Cell): Promise<MeterRates | undefined>;
  writeMeter(name: string, cell: Cell | "all", rates: MeterRates): Promise<void>;
  /** Takes the rates away, so that every packet is green. */
  resetMeter(name: string, cell: Cell): Promise<void>;

  /** Creates or replaces. A number is a port, with instance 0. */
  setMulticastGroup(id: number, replicas: readonly (number | Replica)[]): Promise<void>;
  readMulticastGroup(id: number): Promise<Replica[]>;
  deleteMulticastGroup(id: number): Promise<void>;
  /** Creates or replaces. */
  setCloneSession(
    id: number,
    replicas: readonly (number | Replica)[],
    options?: Partial<Omit<CloneSession, "replicas">>,
  ): Promise<void>;
  readCloneSession(id: number): Promise<CloneSession>;
  deleteCloneSession(id: number): Promise<void>;

  /** Executes STF statements that set a switch up or read it, and gives what they print. */
  execute(statements: string): Promise<string>;
  /** Back to the state in which the program was loaded. */
  reset(): Promise<void>;
}

export interface Packet {
  readonly port: number;
  readonly bytes: Uint8Array;
}

export interface Digest {
  readonly name: string;
  readonly fields: Readonly<Record<string, bigint>>;
}

/** As in P4Runtime. */
export interface DigestConfig {
  /** How long a list may wait to fill. With 0, each message is a list. */
  readonly maxTimeoutNs: number;
  /** 0 means no limit. */
  readonly maxListSize: number;
  /** How long a message that has not been taken holds back its equals. */
  readonly ackTimeoutNs: number;
}

export interface DigestReceiver {
  /** Also changes the configuration. By default every message comes at once, in a list of its own. */
  enableDigest(name: string, config?: Partial<DigestConfig>): Promise<void>;
  disableDigest(name: string): Promise<void>;
  /** Gives nothing if the digest is not enabled. */
  readDigestConfig(name: string): Promise<DigestConfig | undefined>;
  /** Takes and acknowledges one list, or gives an empty one. A remote switch is waited for, "5s" by default. */
  nextDigests(timeout?: string): Promise<Digest[]>;
}

/** A line of `stf trace`. The wording of `text` may change. */
export interface TraceStep {
  /** One word, such as "state", "table", "set" or "drop". */
  readonly label: string;
  readonly text: string;
  /** How many steps enclose it. */
  readonly depth: number;
  readonly file?: string;
  readonly line?: number;
}

/** What became of one packet. */
export interface Outcome {
  readonly input: Packet;
  /** In the order in which they left. */
  readonly outputs: readonly Packet[];
  readonly digests: readonly Digest[];
  /** The text of each `log_msg`. */
  readonly logs: readonly string[];
  readonly trace: readonly TraceStep[];
}

/** An embedded switch. */
export interface Switch extends Controller, DigestReceiver {
  /** Text is a packet as STF writes it: hex, or `Ethernet() IPv4(dst: 10.0.1.1)`. */
  send(port: number, packet: Uint8Array | string): Promise<Outcome>;
  /** Moves the virtual clock by a duration such as "500ms". */
  advance(duration: string): Promise<void>;
}

export interface SwitchOptions {
  readonly seed?: number;
}

/** As the flags of `stf run`. */
export interface TestOptions extends ProgramOptions, SwitchOptions {
  readonly program?: string;
  readonly grep?: RegExp;
  readonly strict?: boolean;
  readonly namedPortsOnly?: boolean;
}

export interface TestFailure {
  /** As in the JSON report. */
  readonly kind: string;
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly differences: readonly {
    readonly field: string;
    readonly expected: string;
    readonly actual: string;
  }[];
}

export interface TestResult {
  readonly file: string;
  readonly name?: string;
  readonly status: "passed" | "failed" | "error" | "skipped";
  readonly diagnostics: readonly Diagnostic[];
  readonly failures: readonly TestFailure[];
  /** What `stf run` prints of it. */
  readonly text: string;
}
