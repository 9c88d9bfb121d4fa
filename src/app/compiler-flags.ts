import { refuse, warningAt, type Diagnostic } from "../base/diagnostics.js";
import type { Language } from "../frontend/load.js";
import type { MessageFormat } from "../p4runtime/formats.js";
import type { Word } from "../script/syntax.js";

/** What the flags of p4c in a manifest come to here. */
export interface CompilerFlags {
  language?: Language;
  readonly includePaths: string[];
  readonly defines: string[];
  /** Without a format of its own, a file has the one that its name tells. */
  readonly p4infoFiles: (Word & { format?: MessageFormat })[];
  readonly warnings: Diagnostic[];
}

const SHELL_WORD = /(?:[^\s"']|"[^"]*"|'[^']*')+/g;
const QUOTED = /"([^"]*)"|'([^']*)'/g;
/** A value may follow a short flag directly, and a long one after "=". */
const FLAG_WITH_VALUE = /^(-[DIU])(.+)$|^(--[\w-]+)=(.*)$/s;

/** p4app joins the flags into a line for the shell, so one item may hold several words. */
function wordsOf({ text, span }: Word): Word[] {
  if (text.replace(SHELL_WORD, "").trim() !== "") refuse(span, "a quote in this flag is never closed");
  return (text.match(SHELL_WORD) ?? []).map((word) => ({ text: word.replace(QUOTED, "$1$2"), span }));
}

function languageOf({ text, span }: Word): Language {
  const [, version] = /^(?:p4[-_])?(14|16)$/i.exec(text) ?? refuse(span, `unknown language '${text}'`);
  return version === "14" ? "p4-14" : "p4-16";
}

function formatOf({ text, span }: Word): MessageFormat {
  if (text === "binary" || text === "json" || text === "text") return text;
  return refuse(span, `unknown P4Info format '${text}'`, "write binary, json or text");
}

export function readCompilerFlags(items: readonly Word[]): CompilerFlags {
  const flags: CompilerFlags = { includePaths: [], defines: [], p4infoFiles: [], warnings: [] };
  const words = items.flatMap(wordsOf);
  let p4infoFile: Word | undefined;
  let format: MessageFormat = "binary";
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const { text, span } = word;
    const [, short, shortValue, long, longValue] = FLAG_WITH_VALUE.exec(text) ?? [];
    const name = short ?? long ?? text;
    const attached = shortValue ?? longValue;
    const value = (): Word => {
      if (attached !== undefined) return { text: attached, span };
      return words.shift() ?? refuse(span, `the compiler flag '${name}' needs a value`);
    };
    switch (name) {
      case "-I":
        flags.includePaths.push(value().text);
        break;
      case "-D":
        flags.defines.push(value().text);
        break;
      case "-U": {
        const macro = value().text;
        const kept = flags.defines.splice(0).filter((define) => define.split(/[=(]/)[0] !== macro);
        flags.defines.push(...kept);
        break;
      }
      case "--std":
      case "--p4v":
        flags.language = languageOf(value());
        break;
      case "--p4runtime-file":
        p4infoFile = value();
        break;
      case "--p4runtime-format":
        format = formatOf(value());
        break;
      case "--p4runtime-files":
        for (const file of value().text.split(",")) flags.p4infoFiles.push({ text: file, span });
        break;
      default: {
        const whole = [text];
        while (words[0]?.text.startsWith("-") === false) whole.push(words.shift()?.text ?? "");
        flags.warnings.push(warningAt(span, `the compiler flag '${whole.join(" ")}' has no meaning here`));
      }
    }
  }
  if (p4infoFile !== undefined) flags.p4infoFiles.push({ ...p4infoFile, format });
  return flags;
}
