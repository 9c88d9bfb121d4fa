import { present } from "../base/invariant.js";
import type { Span } from "../base/source.js";
import type { Catalog } from "../control/catalog.js";
import type { NameIndex } from "../control/names.js";
import type { Schema } from "../ir/resources.js";
import type { HeaderFormats } from "../packet/formats.js";
import type { Part } from "../packet/parts.js";
import type { ActionSignature } from "./all-actions.js";
import type { Constants } from "./constants.js";
import type { NetworkScope } from "./network-scope.js";
import { interpret, type Problems } from "./problems.js";
import type { Statement, Word } from "./syntax.js";
import type { Step } from "./test-case.js";

/** What the set-up and all tests of a file have in common. */
export interface FileScope {
  readonly schema: Schema;
  readonly catalog: Catalog;
  readonly actions: () => NameIndex<ActionSignature>;
  readonly formats: HeaderFormats;
  readonly constants: Constants;
  readonly network?: NetworkScope;
  /** How many statements `repeat` has made so far. */
  repeated: number;
  readonly resolveOne: (statement: Statement, resolution: Resolution) => void;
}

/** The steps of the set-up or of one test as they grow, and what their statements tell those below them. */
export class Resolution {
  readonly steps: Step[] = [];
  readonly isTest: boolean;
  /** Where each property so far stands, by its name. */
  readonly properties: Map<string, Span>;
  /** What the nearest `packet` above sends. It is "refused" if an error has been noted for that line. */
  lastSent: readonly Part[] | "capture" | "refused" | undefined;
  /** Set within `unordered`. */
  group: symbol | undefined;
  private readonly labelsBySwitch = new Map<string | undefined, Map<string, string>>();

  constructor(
    readonly file: FileScope,
    readonly problems: Problems,
    setUp?: Resolution,
  ) {
    this.isTest = setUp !== undefined;
    setUp?.labelsBySwitch.forEach((labels, name) => this.labelsBySwitch.set(name, new Map(labels)));
    this.properties = new Map(setUp?.properties);
    this.lastSent = setUp?.lastSent;
  }

  /** The table of the entry that each label names so far. */
  get labels(): Map<string, string> {
    const name = this.file.network?.current;
    let labels = this.labelsBySwitch.get(name);
    if (labels === undefined) this.labelsBySwitch.set(name, (labels = new Map()));
    return labels;
  }

  /** Does the work with the names of one switch of the network, and aims its steps at that switch. */
  onSwitch(name: string, span: Span, work: () => void): void {
    const network = present(this.file.network);
    network.current = name;
    this.steps.push({ kind: "selectSwitch", name, span });
    try {
      work();
    } finally {
      network.current = undefined;
    }
  }

  /** Adds the statement's steps, or notes why it has none. */
  resolve(statement: Statement): void {
    try {
      this.file.resolveOne(statement, this);
    } catch (error) {
      this.problems.note(error);
    }
  }

  /** The constants of a block end with it. */
  resolveBlock(body: readonly Statement[]): void {
    this.file.constants.scoped(() => body.forEach((statement) => this.resolve(statement)));
  }

  /** Gives a value its meaning, once the constants in it are replaced. */
  value<Meaning>(word: Word, meaningOf: (text: string) => Meaning): Meaning {
    return interpret(this.file.constants.expand(word), meaningOf);
  }
}
