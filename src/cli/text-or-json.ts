import { Option, type Command } from "commander";

/** The `--reporter` of the commands that give no test results. */
export interface TextOrJsonFlag {
  readonly reporter: "terminal" | "json";
}

export function addTextOrJsonFlag(command: Command): Command {
  const option = new Option("--reporter <name>", "print for people, or for programs");
  return command.addOption(option.choices(["terminal", "json"]).default("terminal"));
}
