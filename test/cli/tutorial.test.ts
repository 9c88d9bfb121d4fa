import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, stf } from "./command.js";
import { projectIn } from "./project.js";

const TUTORIAL = path.join(ROOT, "docs/tutorial.md");
const BLOCK = /^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm;

type Project = ReturnType<typeof projectIn>;

function outputOf(command: string, { folder, read }: Project): string {
  const [name, ...args] = command.split(" ");
  if (name === "cat") return read(args.join(" "));
  if (name === "tail") {
    const [, count, file = ""] = args;
    return read(file)
      .split(/(?<=\n)/)
      .slice(-Number(count))
      .join("");
  }
  expect(name).toBe("stf");
  const { status, stdout, stderr } = stf(folder, ...args);
  expect(status, command).toBe(stdout.includes("FAIL") ? 1 : 0);
  return stdout + stderr;
}

function applyDiff(diff: string, file: string, { read, write }: Project): void {
  const without = (mark: string) => diff.replace(new RegExp(`^[${mark}].*\\n`, "gm"), "").replace(/^./gm, "");
  expect(read(file).split(without("+")), diff).toHaveLength(2);
  write(
    file,
    read(file).replace(without("+"), () => without("-")),
  );
}

// After a change to what the commands print, `npx vitest run tutorial -u` rewrites the page.
test("the tutorial shows what its commands print", async () => {
  const reader = projectIn(folderWith({}));
  const page = readFileSync(TUTORIAL, "utf8");
  const replayed = page.replace(BLOCK, (block, language: string, file: string, body: string) => {
    if (language === "console") {
      const commands = body.split("\n").filter((line) => line.startsWith("$ "));
      const session = commands.map((line) => `${line}\n${outputOf(line.slice(2), reader)}`).join("");
      return `\`\`\`console\n${session.trimEnd()}\n\`\`\``;
    }
    if (language === "diff") applyDiff(body, file, reader);
    else reader.write(file, `${reader.read(file)}\n${body}`);
    return block;
  });
  await expect(replayed).toMatchFileSnapshot(TUTORIAL);
  expect(replayed).toMatch(/^total .* 100%$/m);
});
