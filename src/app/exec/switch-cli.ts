// Commands in manifests pipe into simple_switch_CLI, so they find one of that name that speaks to our switches.
import { chmodSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import path from "node:path";
import { InputError, refuse } from "../../base/diagnostics.js";
import { writeFile } from "../../base/write-file.js";
import type { Testbed } from "../network/testbed.js";
import type { Session } from "../session.js";

const NAME = "simple_switch_CLI";
/** p4app numbers its switches' ports from here, in the order of their names. */
const FIRST_THRIFT_PORT = 9090;
const PROMPT = "RuntimeCmd: ";

const LAUNCHER = '#!/bin/sh\nexec "$STF_APP_NODE" "$0.cjs" "$@"\n';
const CLIENT = `
const fs = require("node:fs");
const request = { args: process.argv.slice(2).join(" "), input: fs.readFileSync(0, "utf8") };
const chunks = [];
require("node:net")
  .connect(__dirname + "/socket")
  .on("data", (chunk) => chunks.push(chunk))
  .on("end", () => {
    const { output, status } = JSON.parse(Buffer.concat(chunks));
    process.stdout.write(output);
    process.exitCode = status;
  })
  .end(JSON.stringify(request));
`;

interface Request {
  readonly args: string;
  readonly input: string;
}

function answer({ args, input }: Request, testbed: Testbed): { output: string; status: number } {
  const port = Number(/--thrift-port[ =](\S+)/.exec(args)?.[1] ?? FIRST_THRIFT_PORT);
  const name = [...testbed.network.topology.switches][port - FIRST_THRIFT_PORT];
  if (name === undefined) return { output: `Error: no switch has the port ${port}\n`, status: 1 };
  let output = "";
  let status = 0;
  for (const text of input.split(/\r?\n/).filter((line) => line.trim() !== "")) {
    try {
      output += `${PROMPT}${testbed.control(name, { path: NAME, text }).join("\n")}\n`;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      output += `${PROMPT}Error: ${error.message}\n`;
      status = 1;
    }
  }
  return { output, status };
}

async function serve(socket: Socket, testbed: Testbed): Promise<void> {
  let text = "";
  for await (const chunk of socket.setEncoding("utf8").iterator({ destroyOnReturn: false }))
    text += String(chunk);
  socket.end(JSON.stringify(answer(JSON.parse(text) as Request, testbed)));
}

/** The socket lies in a folder that only this user can enter. */
export async function provideSwitchCli(testbed: Testbed, session: Session): Promise<void> {
  const folder = session.workspace.scratch("bin");
  writeFile(path.join(folder, `${NAME}.cjs`), CLIENT);
  writeFile(path.join(folder, NAME), LAUNCHER);
  chmodSync(path.join(folder, NAME), 0o700);
  session.environment.set("STF_APP_NODE", process.execPath);
  session.environment.set("PATH", `${folder}:${session.environment.get("PATH") ?? process.env["PATH"]}`);

  const server = createServer({ allowHalfOpen: true }, (socket) => {
    // A client that is cut off gets no answer, and so fails.
    socket.on("error", () => socket.destroy());
    serve(socket, testbed).catch(() => socket.destroy());
  });
  session.atEnd(() => void server.close());
  const error = await new Promise<Error | undefined>((resolve) => {
    server.once("error", resolve).listen(path.join(folder, "socket"), () => resolve(undefined));
  });
  if (error) refuse(undefined, `cannot provide ${NAME}: ${error.message}`);
}
