// The `multiswitch` backend: switches and hosts as `links` joins them, with routes, entries and commands.
import type { Pipeline } from "../../arch/architecture.js";
import { InputError } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import { at } from "../../script/problems.js";
import type { Word } from "../../script/syntax.js";
import type { Setting } from "../package/setting.js";
import type { Session } from "../session.js";
import { DEFAULT_COMMANDS, layoutOf, routeCommands } from "./addressing.js";
import type { HostCommand, Layout, NetworkPlan } from "./layout.js";
import { readMulticastGroups } from "./multicast.js";
import { sourceAt, type Testbed } from "./testbed.js";
import { Wiring } from "./wiring.js";

const HOST_KEYS = ["cmd", "wait", "startup_sleep", "latency"];
const SWITCH_KEYS = ["entries", "commands", "mcast_groups"];
const LONGEST_SLEEP_SECONDS = 86_400;

interface SwitchSettings {
  readonly commands: readonly Word[];
  readonly commandFiles: readonly Word[];
  readonly groupFiles: readonly Word[];
}

function wordsOf(setting: Setting | undefined): Word[] {
  return setting?.oneOrList().map((item) => item.word()) ?? [];
}

function readParameters(settings: Setting): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [name, setting] of settings.get("parameters")?.members() ?? []) {
    const { value } = setting;
    if (!/^[^=\0]+$/.test(name)) setting.refuse(`'${name}' cannot name an environment variable`);
    // p4app is a Python program, and its commands are written for Python's spelling.
    if (typeof value === "boolean") parameters.set(name, value ? "True" : "False");
    else parameters.set(name, typeof value === "number" ? String(value) : setting.word().text);
  }
  return parameters;
}

function readHostCommand(host: string, settings: Setting, session: Session): HostCommand[] {
  session.warnings.push(...settings.warningsOfKeysBeyond(HOST_KEYS));
  const command = settings.get("cmd")?.word();
  const wait = settings.get("wait")?.flag() ?? false;
  const sleep = settings.get("startup_sleep");
  if (sleep !== undefined && sleep.amount() > LONGEST_SLEEP_SECONDS)
    sleep.refuse("'startup_sleep' is longer than a day");
  return command === undefined ? [] : [{ host, command, wait, startupSleep: sleep && sleep.amount() * 1000 }];
}

/** A string names a file. In a list, so does an item that ends in .txt or is one word with a dot. */
function readSwitch(settings: Setting, session: Session): SwitchSettings {
  session.warnings.push(...settings.warningsOfKeysBeyond(SWITCH_KEYS));
  const commands: Word[] = [];
  const commandFiles: Word[] = [];
  for (const setting of [settings.get("entries"), settings.get("commands")]) {
    for (const word of wordsOf(setting)) {
      const isFile = typeof setting?.value === "string" || /\.txt$|^\S*\.\S*$/.test(word.text);
      (isFile ? commandFiles : commands).push(word);
    }
  }
  return { commands, commandFiles, groupFiles: wordsOf(settings.get("mcast_groups")) };
}

function hasRoutingTable({ program }: Pipeline): boolean {
  return program.tables.some(({ name }) => /(?:^|\.)ipv4_lpm$/.test(name));
}

class Configurer {
  /** Each cause for which an automatic command is left out is told once. */
  private readonly told = new Set<string>();
  private replicationId = 0;

  constructor(
    private readonly testbed: Testbed,
    private readonly target: Setting,
    private readonly session: Session,
  ) {}

  automatic(node: string, commands: readonly string[]): void {
    const { span } = this.target;
    for (const text of commands) {
      try {
        this.testbed.control(node, { path: "the automatic routes", text });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (!this.told.has(error.message)) {
          this.session.warn(
            span.source.path,
            `on ${node}, the automatic '${text}' is left out: ${error.message}`,
          );
        }
        this.told.add(error.message);
      }
    }
  }

  own(node: string, { commands, commandFiles }: SwitchSettings): void {
    // The text of a JSON string begins after its quote.
    for (const { text, span } of commands)
      this.testbed.configure(node, sourceAt(text, { ...span, column: span.column + 1 }));
    for (const file of commandFiles) this.testbed.configure(node, this.read(file));
  }

  groups(node: string, { groupFiles }: SwitchSettings, layout: Layout): void {
    const parsePort = (text: string) => this.testbed.catalog.parsePort(text);
    const written = groupFiles.flatMap((file) =>
      readMulticastGroups(this.read(file), node, layout, parsePort),
    );
    const latest = new Map(written.map((one) => [one.group, one]));
    const device = this.testbed.network.device(node);
    for (const { group, ports, span } of latest.values()) {
      at(span, () => {
        const reply = device.apply({
          kind: "createMulticastNode",
          rid: ++this.replicationId,
          ports,
          lags: [],
        });
        device.apply({ kind: "createMulticastGroup", group });
        if (reply.kind === "created") device.apply({ kind: "associateNode", group, node: reply.handle });
      });
    }
  }

  private read({ text, span }: Word) {
    return readSource(this.session.workspace.resolve(text), span);
  }
}

export function planMultiswitch(
  settings: Setting,
  session: Session,
): Pick<NetworkPlan, "build" | "hostCommands" | "after" | "cli"> {
  const parameters = readParameters(settings);
  for (const [name, value] of parameters) session.environment.set(name, value);
  const wiring = new Wiring(settings, parameters, session);
  const automatic = settings.get("auto-control-plane")?.flag();
  const hostCommands = wiring.hosts.flatMap((name) => {
    const host = settings.get("hosts")?.get(name);
    return host === undefined ? [] : readHostCommand(name, host, session);
  });
  const described = [...(settings.get("switches")?.members() ?? [])];
  const switches = new Map(described.map(([name, one]) => [name, readSwitch(one, session)]));

  function build(pipeline: Pipeline) {
    const isRouted = automatic ?? hasRoutingTable(pipeline);
    const layout = layoutOf(wiring, isRouted);
    const configure = (testbed: Testbed) => {
      const configurer = new Configurer(testbed, settings, session);
      for (const node of wiring.switches) {
        const own = switches.get(node) ?? { commands: [], commandFiles: [], groupFiles: [] };
        // The package's own commands win: a later default replaces an earlier one, and an earlier entry stays.
        if (isRouted) configurer.automatic(node, DEFAULT_COMMANDS);
        configurer.own(node, own);
        if (isRouted) configurer.automatic(node, routeCommands(wiring, layout, node));
        configurer.groups(node, own, layout);
      }
    };
    return { layout, configure };
  }

  const after = wordsOf(settings.get("after")?.require("cmd"));
  return { build, hostCommands, after, cli: settings.get("cli")?.flag() ?? false };
}
