import { refuse, type Diagnostic } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import { didYouMean } from "../../base/suggest.js";
import type { Language } from "../../frontend/load.js";
import type { Word } from "../../script/syntax.js";
import { Setting } from "./setting.js";

export const MANIFEST = "p4app.json";

const COMMON_KEYS = ["use", "model", "compiler-flags", "run-before-compile", "run-after-compile"];
const NETWORK_KEYS = ["bmv2_log", "pcap_dump"];
const KEYS_OF_BACKENDS = {
  stf: ["test"],
  "compile-bmv2": [],
  mininet: [...NETWORK_KEYS, "num-hosts", "switch-config"],
  multiswitch: [
    ...NETWORK_KEYS,
    "links",
    "hosts",
    "switches",
    "parameters",
    "after",
    "cli",
    "auto-control-plane",
  ],
} as const;

const PYTHON_MODULES = ["topo_module", "controller_module", "procrunner_module"];
const INSTEAD_OF_PYTHON = "the library's network API does that job: import { createNetwork } from 'p4-stf'";

export type Backend = keyof typeof KEYS_OF_BACKENDS;

/** One target of a manifest, with what all its targets share. */
export interface AppTarget {
  readonly name: string;
  readonly backend: Backend;
  readonly program: Word;
  readonly language: Language;
  readonly settings: Setting;
  readonly warnings: readonly Diagnostic[];
}

function isBackend(name: string): name is Backend {
  return Object.hasOwn(KEYS_OF_BACKENDS, name);
}

function languageOf(setting: Setting): Language {
  const { text } = setting.word();
  if (text === "p4-14" || text === "p4-16") return text;
  return setting.refuse(`unknown language '${text}'`, "write p4-14 or p4-16");
}

function choose(manifest: Setting, asked: string | undefined): [string, Setting] {
  const list = manifest.require("targets");
  const targets = list.members();
  const names = [...targets.keys()];
  const preset = asked === undefined ? manifest.get("default-target")?.word() : undefined;
  const name = asked ?? preset?.text ?? names[0] ?? list.refuse("the manifest has no target");
  const settings = targets.get(name);
  if (settings !== undefined) return [name, settings];
  const hint = didYouMean(name, names) ?? `its targets are: ${names.join(", ") || "none"}`;
  return refuse(preset?.span ?? list.span.source.path, `the manifest has no target '${name}'`, hint);
}

function backendOf(name: string, settings: Setting): Backend {
  const { text, span } = settings.get("use")?.word() ?? { text: name, span: settings.span };
  if (text === "custom") {
    refuse(
      span,
      "a 'custom' target is a Python program against Mininet, and cannot run here",
      INSTEAD_OF_PYTHON,
    );
  }
  if (isBackend(text)) return text;
  const known = Object.keys(KEYS_OF_BACKENDS);
  return refuse(
    span,
    `unknown backend '${text}'`,
    didYouMean(text, known) ?? `set 'use' to one of: ${known.join(", ")}`,
  );
}

function refuseWhatCannotRun(settings: Setting): void {
  for (const key of PYTHON_MODULES) {
    settings
      .get(key)
      ?.refuse(`'${key}' is a Python program against Mininet, and cannot run here`, INSTEAD_OF_PYTHON);
  }
  const model = settings.get("model")?.word();
  if (model !== undefined && model.text.toLowerCase() !== "bmv2") {
    refuse(model.span, `unknown model '${model.text}'`, "the only one is bmv2");
  }
}

/** Without a name, it takes the `default-target`, or else the first. */
export function readTarget(file: string, asked: string | undefined): AppTarget {
  const manifest = Setting.parse(readSource(file));
  const program = manifest.require("program").word();
  const language = languageOf(manifest.require("language"));
  const [name, settings] = choose(manifest, asked);
  const backend = backendOf(name, settings);
  refuseWhatCannotRun(settings);
  const warnings = [
    ...manifest.warningsOfKeysBeyond(["program", "language", "targets", "default-target"]),
    ...settings.warningsOfKeysBeyond([...COMMON_KEYS, ...KEYS_OF_BACKENDS[backend]]),
  ];
  return { name, backend, program, language, settings, warnings };
}
