import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import { at } from "../problems.js";
import type { Resolution } from "../resolution.js";
import type { Scanner } from "../scanner.js";
import type { Family, Located, Statement, Word } from "../syntax.js";
import { openBlock } from "./blocks.js";
import { LINK_END, networkOf, WORD } from "./network-declarations.js";

type On = Located<{ kind: "on"; switches: readonly Word[]; body: Statement[] }>;
type SetLink = Located<{ kind: "setLink"; end: Word; state: "up" | "down" }>;
type Ping = Located<{ kind: "ping"; from: Word; to: Word; answered: boolean }>;
type PingAll = Located<{ kind: "pingAll"; hosts: readonly Word[] }>;

export type NetworkStatement = On | SetLink | Ping | PingAll;

function readWords(scanner: Scanner): Word[] {
  const words: Word[] = [];
  for (let word = scanner.acceptOnLine(WORD); word; word = scanner.acceptOnLine(WORD)) words.push(word);
  return words;
}

function parseOn(scanner: Scanner, span: Span): On {
  const switches = [scanner.expectOnLine(WORD, "a switch's name"), ...readWords(scanner)];
  return { kind: "on", switches, body: openBlock(scanner), span };
}

function linkParser(state: SetLink["state"]) {
  return (scanner: Scanner, span: Span): SetLink => {
    return { kind: "setLink", end: scanner.expectOnLine(WORD, LINK_END), state, span };
  };
}

function pingParser(answered: boolean) {
  return (scanner: Scanner, span: Span): Ping => {
    const from = scanner.expectOnLine(WORD, "the host that pings");
    const to = scanner.expectOnLine(WORD, "the host or the address that it pings");
    return { kind: "ping", from, to, answered, span };
  };
}

function resolveOn({ switches, body, span }: On, resolution: Resolution): void {
  const network = networkOf(resolution, span);
  if (network.current !== undefined) refuse(span, "an 'on' block cannot stand within another");
  const { problems } = resolution;
  const errorsBefore = problems.errorCount;
  for (const word of switches) {
    const name = resolution.value(word, (text) => {
      network.checkSwitch(text);
      return text;
    });
    resolution.onSwitch(name, word.span, () => resolution.resolveBlock(body));
    // The other switches would mostly say the same again.
    if (problems.errorCount > errorsBefore) return;
  }
}

function addPing(from: string, to: string, answered: boolean, span: Span, resolution: Resolution): void {
  const input = at(span, () => networkOf(resolution, span).ping(from, to));
  resolution.lastSent = undefined;
  resolution.steps.push({ kind: "send", ...input, span }, { kind: "checkPing", from, to, answered, span });
}

function resolvePingAll({ hosts, span }: PingAll, resolution: Resolution): void {
  const named = hosts.map((host) => resolution.file.constants.expand(host).text);
  const names = named.length > 0 ? [...new Set(named)] : networkOf(resolution, span).hosts;
  if (names.length < 2) refuse(span, "'pingall' needs at least two hosts");
  for (const from of names) {
    for (const to of names) if (to !== from) addPing(from, to, true, span, resolution);
  }
}

export const NETWORK: Family<NetworkStatement> = {
  on: {
    keywords: { on: parseOn },
    print: ({ switches }) => ["on", ...switches.map(({ text }) => text)],
    resolve: resolveOn,
  },
  setLink: {
    keywords: { link_down: linkParser("down"), link_up: linkParser("up") },
    print: ({ end, state }) => [`link_${state}`, end.text],
    resolve({ end, state, span }, resolution) {
      resolution.value(end, (text) => {
        networkOf(resolution, span).checkLinkAt(text);
        resolution.steps.push({ kind: "setLink", end: text, state, span });
      });
    },
  },
  ping: {
    keywords: { ping: pingParser(true), no_ping: pingParser(false) },
    print: ({ from, to, answered }) => [answered ? "ping" : "no_ping", from.text, to.text],
    resolve({ from, to, answered, span }, resolution) {
      const { constants } = resolution.file;
      addPing(constants.expand(from).text, constants.expand(to).text, answered, span, resolution);
    },
  },
  pingAll: {
    keywords: { pingall: (scanner, span) => ({ kind: "pingAll", hosts: readWords(scanner), span }) },
    print: ({ hosts }) => ["pingall", ...hosts.map(({ text }) => text)],
    resolve: resolvePingAll,
  },
};
