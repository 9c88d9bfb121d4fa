import { InvalidArgumentError, type Command } from "commander";
import { refuse, warningAt } from "../base/diagnostics.js";
import { readBytes } from "../base/files.js";
import type { InitialProgram } from "../p4runtime/server/pipelines.js";
import type { TlsOptions } from "../p4runtime/server/server.js";
import { printable } from "../report/printable.js";
import { loadProgram } from "../run/programs.js";
import { addProgramFlags, programOptionsOf, type ProgramFlags } from "./options.js";
import { complain, standardError, standardOutput } from "./streams.js";
import { addSeedFlag } from "./test-flags.js";

const EXAMPLES = `
Examples:
  stf serve router.p4
  stf serve --listen 50051 --device-id 0
  sudo stf serve router.p4 -i 1@veth0 -i 2@veth2 --pcap captures`;

const LOOPBACK = "127.0.0.1";
const P4RUNTIME_PORT = 9559;

interface ServeFlags extends ProgramFlags {
  readonly listen?: { readonly host: string; readonly port: number };
  readonly deviceId?: bigint;
  readonly cpuPort?: number;
  readonly p4info?: string;
  readonly interface?: ReadonlyMap<number, string>;
  readonly pcap?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly tlsCa?: string;
  readonly seed: number;
}

function parseUnsigned(text: string, width: number): bigint {
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && BigInt(text) < 2n ** BigInt(width)) return BigInt(text);
  throw new InvalidArgumentError(`'${text}' is no whole number from 0 to ${2n ** BigInt(width) - 1n}.`);
}

function parsePort(text: string): number {
  return Number(parseUnsigned(text, 32));
}

function parseAddress(text: string): ServeFlags["listen"] {
  const [, host = LOOPBACK, port] = /^(?:(\[[^\]]+\]|[^:]+):)?(\d+)$/.exec(text) ?? [];
  if (port === undefined) throw new InvalidArgumentError("Give PORT, HOST:PORT or [IPv6]:PORT.");
  return { host, port: Number(parseUnsigned(port, 16)) };
}

function addInterface(text: string, earlier: ReadonlyMap<number, string> = new Map()): Map<number, string> {
  const [, number, name] = /^([^@]+)@([^/]+)$/.exec(text) ?? [];
  if (number === undefined || name === undefined)
    throw new InvalidArgumentError("Give PORT@INTERFACE, as in 1@veth0.");
  const port = parsePort(number);
  if (earlier.has(port)) throw new InvalidArgumentError(`Port ${port} has an interface already.`);
  if ([...earlier.values()].includes(name)) throw new InvalidArgumentError(`'${name}' has a port already.`);
  return new Map([...earlier, [port, name]]);
}

function tlsOf({ tlsCert, tlsKey, tlsCa }: ServeFlags): TlsOptions | undefined {
  if ((tlsCert ?? tlsKey ?? tlsCa) === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined)
    refuse(undefined, "TLS needs both --tls-cert and --tls-key");
  return {
    certificate: readBytes(tlsCert),
    key: readBytes(tlsKey),
    clientCa: tlsCa === undefined ? undefined : readBytes(tlsCa),
  };
}

async function programOf(file: string | undefined, flags: ServeFlags): Promise<InitialProgram | undefined> {
  if (file === undefined)
    return flags.p4info === undefined ? undefined : refuse(undefined, "--p4info needs a program");
  const { P4InfoSchema } = await import("../p4runtime/generated/p4info_pb.js");
  const { readMessage } = await import("../p4runtime/formats.js");
  const { pipeline, warnings } = loadProgram({ path: file }, programOptionsOf(flags));
  complain(warnings);
  const p4info = flags.p4info === undefined ? undefined : readMessage(P4InfoSchema, flags.p4info);
  return { pipeline, p4info, deviceConfig: readBytes(file) };
}

async function serve(file: string | undefined, flags: ServeFlags): Promise<void> {
  const { startServer } = await import("../p4runtime/server/server.js");
  const { listen = { host: LOOPBACK, port: P4RUNTIME_PORT }, deviceId = 1n } = flags;
  const tls = tlsOf(flags);
  const server = await startServer({
    ...listen,
    tls,
    deviceId,
    program: await programOf(file, flags),
    cpuPort: flags.cpuPort,
    seed: flags.seed,
    interfaces: flags.interface,
    pcapFolder: flags.pcap,
    warn: (diagnostic) => complain([diagnostic]),
    log: (message) => standardError.write(`${printable(message)}\n`),
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, server.close);
  if (!/^(127\.|localhost$|\[::1\]$)/.test(listen.host) && tls?.clientCa === undefined) {
    complain([
      warningAt(
        undefined,
        "whoever can reach this address controls the switch",
        "require client certificates with --tls-ca",
      ),
    ]);
  }
  standardOutput.write(`listening on ${server.address} as device ${deviceId}\n`);
}

export function addServeCommand(stf: Command): void {
  const command = stf
    .command("serve")
    .description("be a P4Runtime switch")
    .argument("[program]", "P4 source or BMv2 JSON; without it, a controller sends the pipeline")
    .option(
      "--listen <[host:]port>",
      `where to listen (default: ${LOOPBACK}:${P4RUNTIME_PORT})`,
      parseAddress,
    )
    .option("--device-id <number>", "the id that controllers must give (default: 1)", (text) =>
      parseUnsigned(text, 64),
    )
    .option(
      "--cpu-port <port>",
      "the port of packet-in and packet-out (default: 510, or PSA's own)",
      parsePort,
    )
    .option("--p4info <file>", "take the program's ids from this P4Info")
    .option("-i, --interface <port@name>", "attach a Linux interface to a port (repeatable)", addInterface)
    .option("--pcap <folder>", "capture each port's packets there")
    .option("--tls-cert <file>", "use TLS, with this certificate")
    .option("--tls-key <file>", "the certificate's private key")
    .option("--tls-ca <file>", "admit only clients with a certificate from this authority");
  addProgramFlags(addSeedFlag(command)).addHelpText("after", EXAMPLES).action(serve);
}
