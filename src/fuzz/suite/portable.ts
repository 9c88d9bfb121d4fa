// Tests as p4c's BMv2 runner reads and means them.
import { allOnes, hexNumber, prefixMask, toHex } from "../../base/bits.js";
import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { Catalog, type TableInfo } from "../../control/catalog.js";
import type { ActionChoice, ControlOperation, EntryKey } from "../../control/operations.js";
import { flipPriority, type FieldMatch } from "../../ir/match.js";
import { printDigits } from "../../script/hex-data.js";
import { printOperation } from "../../script/print-operation.js";
import { printName } from "../../script/words.js";
import { comment } from "../files/findings.js";
import { including, operationsOf, type Scenario, type Setting } from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";
import type { Limits, SuiteTest } from "./choose.js";
import { purposeOf, titleOf } from "./describe-test.js";
import { isSettled, type Fate, type Outlook } from "./outlook.js";
import { printHexExpectation } from "./print-expectation.js";

/** The commands of BMv2's CLI that the runner passes on. */
const COMMANDS = [
  /^(?:mc_mgrp_create|mc_node_associate|mirroring_add|mirroring_add_mc)(?: \d+)*$/,
  /^mc_node_create(?: \d+){2,}$/,
  /^(?:register_write|register_reset|counter_write) [\w.]+(?: \d+)*$/,
];

/** At its full width, since the runner matches only the digits that are written. */
function printMasked(value: bigint, mask: bigint, width: number): string {
  const digitsOf = (bits: bigint, radix: number) =>
    bits.toString(radix).padStart(width / Math.log2(radix), "0");
  const fitsHex = width % 4 === 0 && /^[0f]+$/.test(digitsOf(mask, 16));
  const radix = fitsHex ? 16 : 2;
  const counted = digitsOf(mask, radix);
  const digits = digitsOf(value, radix).replace(/./g, (digit, at: number) =>
    counted[at] === "0" ? "*" : digit,
  );
  return `${fitsHex ? "0x" : "0b"}${digits}`;
}

function printMatch(match: FieldMatch, width: number): string | undefined {
  if (match.kind === "range") return undefined;
  if (match.kind === "exact") return hexNumber(match.value, width);
  const mask = match.kind === "lpm" ? prefixMask(match.prefixLength, width) : match.mask & allOnes(width);
  return printMasked(match.value, mask, width);
}

function printCall({ action, args }: ActionChoice, table: TableInfo): string {
  const named = table.actions
    .find(action)
    .parameters.items.map(({ name }, index) => `${printName(name)}:0x${present(args[index]).toString(16)}`);
  return `${printName(action)}(${named.join(", ")})`;
}

function printEntry({ match, priority }: EntryKey, action: ActionChoice, table: TableInfo) {
  const keys = table.keys.items;
  const values = keys.map(({ width }, index) => printMatch(present(match[index]), width));
  const hasTwinKeys = new Set(keys.map(({ name }) => name)).size < keys.length;
  // BMv2 takes no entry for a table that declares some.
  if (values.includes(undefined) || hasTwinKeys || table.table.entries.length > 0) return undefined;
  if (priority < 0 || flipPriority(priority) < 0) return undefined;
  const bindings = keys.map(({ name }, index) => `${printName(name)}:${values[index]}`);
  const rank = table.needsPriority ? [priority] : [];
  return ["add", printName(table.name), ...rank, ...bindings, printCall(action, table)].join(" ");
}

/** The runner wants the copies on one port in one order, which a switch need not keep. */
function hasOneOrder({ outputs }: Fate): boolean {
  return outputs.every((one) =>
    outputs.every((other) => one.port !== other.port || Buffer.compare(one.bytes, other.bytes) === 0),
  );
}

export class Portable implements Limits {
  private readonly catalog: Catalog;
  /** The runner has no `include`, so each test holds these lines. */
  private readonly setup: readonly string[];

  /** Refuses a set-up that the runner cannot make. */
  constructor(private readonly subject: Subject) {
    this.catalog = new Catalog(subject.pipeline);
    this.setup = subject.setup.map((operation) => this.command(operation) ?? this.refuseSetup(operation));
  }

  /** An entry that cannot be said may do as the default action. All else that cannot be said is left out. */
  fit(scenario: Scenario): Scenario[] {
    const unsayable = scenario.settings.filter((setting) => !this.canSay(setting));
    const steps = scenario.steps.filter(({ kind }) => kind === "packet");
    if (unsayable.length === 0 && steps.length === scenario.steps.length) return [scenario];
    const without = { settings: scenario.settings.filter((one) => !unsayable.includes(one)), steps };
    const defaults = unsayable.flatMap((setting) => this.asDefault(setting) ?? []);
    return defaults.length === 0 ? [without] : [without, defaults.reduce(including, without)];
  }

  accepts(outlook: Outlook): boolean {
    return isSettled(outlook) && outlook.fates.every(hasOneOrder);
  }

  print(test: SuiteTest): string[] {
    const { scenario, outlook } = test;
    const operations = operationsOf(scenario.settings, this.subject.pipeline);
    const packets = scenario.steps.filter((step) => step.kind === "packet");
    return [
      ...[titleOf(test), ...purposeOf(test)].map(comment),
      "",
      ...this.setup,
      ...operations.map((operation) => present(this.command(operation))),
      ...packets.flatMap(({ port, bytes }, input) => {
        const { outputs } = present(outlook.fates[input]);
        const expected = outputs.length > 0 ? outputs.map(printHexExpectation) : [comment("Nothing leaves.")];
        return [["packet", port, ...printDigits(toHex(bytes))].join(" "), ...expected];
      }),
    ];
  }

  private canSay(setting: Setting): boolean {
    return operationsOf([setting], this.subject.pipeline).every((one) => this.command(one) !== undefined);
  }

  private asDefault(setting: Setting): Setting | undefined {
    if (setting.kind !== "entry") return undefined;
    const { table, action } = setting;
    const choices = this.subject.vocabulary.tables.get(this.catalog.tables.find(table).table);
    const fallback: Setting = { kind: "default", table, action };
    const isAllowed = choices?.forDefault.some(({ name }) => name === action.action);
    return isAllowed && this.canSay(fallback) ? fallback : undefined;
  }

  private command(operation: ControlOperation): string | undefined {
    if (operation.kind === "setMulticastGroup") return undefined;
    if (operation.kind === "setCloneSession") {
      const { port, group, replicas = [], maxLength } = operation.session;
      if (replicas.length > 0 || maxLength || (port === undefined) === (group === undefined))
        return undefined;
    }
    if (operation.kind !== "insertEntry" && operation.kind !== "setDefault") {
      const line = printOperation(operation, this.catalog);
      return COMMANDS.some((command) => command.test(line)) ? line : undefined;
    }
    const { effect } = operation;
    const table = this.catalog.tables.find(operation.table);
    if (effect.kind !== "action") return undefined;
    if (operation.kind === "insertEntry") return printEntry(operation.key, effect, table);
    return `setdefault ${printName(table.name)} ${printCall(effect, table)}`;
  }

  private refuseSetup(operation: ControlOperation): never {
    const origin = "origin" in operation ? operation.origin : undefined;
    const what = origin ? `the entry at ${origin.file}:${origin.line}` : "a command of the set-up";
    const detail = "table" in operation ? ` for table '${operation.table}'` : ` (${operation.kind})`;
    const hint = "it has no ranges, action profiles, value sets or changes to entries; leave out --portable";
    return refuse(undefined, `p4c's runner has no way to say ${what}${detail}`, hint);
  }
}
