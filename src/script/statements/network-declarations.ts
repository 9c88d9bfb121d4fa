import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { NetworkScope } from "../network-scope.js";
import type { Resolution } from "../resolution.js";
import type { Scanner } from "../scanner.js";
import { someStatement, type Family, type Located, type Script, type Word } from "../syntax.js";
import { printPath, readPath } from "../words.js";

export type Declaration = Located<
  | { kind: "switch"; name: Word; program?: Word }
  | { kind: "host"; name: Word; ip: Word; mac: Word; gateway?: Word; gatewayMac?: Word }
  | { kind: "link"; from: Word; to: Word; latency?: Word }
  | { kind: "topology"; path: Word }
>;

export const WORD = /[^\s#{]+/y;
export const LINK_END = "a host, or a switch's port such as s1:2";
const VIA = /via\b/iy;

function parseSwitch(scanner: Scanner, span: Span): Declaration {
  const name = scanner.expectOnLine(WORD, "the switch's name");
  const rest = scanner.peekLine().trim();
  if (rest.endsWith("{")) refuse(span, "'switch' takes no block", `put its entries in 'on ${name.text} {'`);
  return { kind: "switch", name, program: rest === "" ? undefined : readPath(scanner), span };
}

function parseHost(scanner: Scanner, span: Span): Declaration {
  const name = scanner.expectOnLine(WORD, "the host's name");
  const ip = scanner.expectOnLine(WORD, "its address, such as 10.0.1.1/24");
  const mac = scanner.expectOnLine(WORD, "its MAC address");
  const gateway = scanner.acceptOnLine(VIA) && scanner.expectOnLine(WORD, "the gateway's address");
  return { kind: "host", name, ip, mac, gateway, gatewayMac: gateway && scanner.acceptOnLine(WORD), span };
}

function parseLink(scanner: Scanner, span: Span): Declaration {
  const from = scanner.expectOnLine(WORD, LINK_END);
  const to = scanner.expectOnLine(WORD, LINK_END);
  return { kind: "link", from, to, latency: scanner.acceptOnLine(WORD), span };
}

export function declaresNetwork({ statements }: Script): boolean {
  return someStatement(statements, ({ kind }) => kind === "switch" || kind === "topology");
}

export function networkOf({ file }: Resolution, span: Span): NetworkScope {
  const hint = "a file with 'switch' or 'topology' lines has one, in 'stf run' and 'stf trace'";
  return file.network ?? refuse(span, "this statement needs a network, and there is none here", hint);
}

function declare(declaration: Declaration, resolution: Resolution): void {
  networkOf(resolution, declaration.span).declare(declaration, resolution);
}

export const NETWORK_DECLARATIONS: Family<Declaration> = {
  switch: {
    keywords: { switch: parseSwitch },
    print: ({ name, program }) => ["switch", name.text, program && printPath(program)],
    resolve: declare,
  },
  host: {
    keywords: { host: parseHost },
    print: ({ name, ip, mac, gateway, gatewayMac }) => [
      "host",
      name.text,
      ip.text,
      mac.text,
      gateway && `via ${gateway.text}`,
      gatewayMac?.text,
    ],
    resolve: declare,
  },
  link: {
    keywords: { link: parseLink },
    print: ({ from, to, latency }) => ["link", from.text, to.text, latency?.text],
    resolve: declare,
  },
  topology: {
    keywords: { topology: (scanner, span) => ({ kind: "topology", path: readPath(scanner), span }) },
    print: ({ path }) => ["topology", printPath(path)],
    resolve: declare,
  },
};
