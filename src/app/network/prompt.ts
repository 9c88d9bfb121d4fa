import { createInterface } from "node:readline";
import { errorAt, InputError, Refusal } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Session } from "../session.js";
import type { PromptCommands } from "./prompt-commands.js";

const PROMPT = "stf> ";
/** Stands for a file's name in messages. */
const NAME = "<prompt>";

async function execute(text: string, span: Span, commands: PromptCommands, session: Session): Promise<void> {
  try {
    await commands.execute(text, span);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof Refusal)) throw error;
    if (session.isInterrupted) return;
    session.complain(
      error instanceof InputError ? error.diagnostics : [errorAt(span, error.message, error.hint)],
    );
    session.fail(span, `${text}: ${error.message.split("\n")[0]}`);
  }
}

/** Reads commands from a terminal or a pipe until the input ends, and tells whether there were any. */
export async function runPrompt(commands: PromptCommands, session: Session): Promise<boolean> {
  const { terminal, signal } = session.options;
  const { input, output } = terminal.streams();
  const isTyped = input.isTTY === true;
  const lines = createInterface({
    input,
    output: isTyped ? output : undefined,
    prompt: PROMPT,
    crlfDelay: Infinity,
    signal,
    completer: (line: string) => [commands.firstWords.filter((word) => word.startsWith(line)), line],
  });
  let isBusy = false;
  let isOpen = true;
  lines.on("close", () => (isOpen = false));
  // The terminal is raw, so Ctrl-C comes as a key.
  lines.on("SIGINT", () => (isBusy ? commands.cancel() : process.kill(process.pid, "SIGINT")));
  if (isTyped) {
    // A person should not have to leave the prompt to see these.
    session.complain(session.warnings.splice(0));
    session.say("Type 'help' for the commands, and 'exit' to end.");
    lines.prompt();
  }

  let anyRan = false;
  let line = 0;
  try {
    for await (const whole of lines) {
      line++;
      const text = whole.trim();
      if (text === "exit" || text === "quit" || session.isInterrupted) return anyRan;
      if (text !== "" && !text.startsWith("#")) {
        if (!isTyped) session.say(PROMPT + text);
        const source = { path: NAME, text: "\n".repeat(line - 1) + text };
        const earlier = session.failures.length;
        anyRan = isBusy = true;
        await execute(text, { source, line, column: 1, length: text.length }, commands, session);
        isBusy = false;
        const details = session.failures.slice(earlier).flatMap((failure) => failure.details);
        if (isTyped && details.length > 0) session.say(details.join("\n"));
      }
      if (isTyped && isOpen) lines.prompt();
    }
    if (isTyped) session.say("");
    return anyRan;
  } finally {
    lines.close();
    input.destroy();
  }
}
