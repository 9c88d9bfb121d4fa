import { refuse } from "../../../base/diagnostics.js";
import { formatLocation, locationOf } from "../../../base/source.js";
import { didYouMean } from "../../../base/suggest.js";
import type { Named } from "../../../ir/program.js";
import type * as ast from "../syntax/ast.js";
import type { Problems } from "./problems.js";

/** The names that the language keeps, each with the kind of declaration that may bear it. */
const RESERVED = new Map<string, ast.Kind | undefined>([
  ["standard_metadata", undefined],
  ["standard_metadata_t", undefined],
  ["egress", "control"],
]);

/** In P4-14 every name is global, so the control plane knows it as it is written. */
export function namedAs({ name, pragmas }: ast.Declaration): Named {
  return { name: name.text, annotations: pragmas, span: name.span };
}

export function reportDuplicates(problems: Problems, what: string, names: readonly ast.Name[]): void {
  const seen = new Map<string, ast.Name>();
  for (const name of names) {
    const first = seen.get(name.text);
    const hint = first && `the first is at ${formatLocation(locationOf(first.span))}`;
    if (first) problems.error(name.span, `the ${what} '${name.text}' appears twice`, hint);
    else seen.set(name.text, name);
  }
}

/** A program's declarations, by kind and name. They may be used before they are declared. */
export class Names {
  private readonly byKind = new Map<ast.Kind, ReadonlyMap<string, ast.Declaration>>();

  constructor(
    private readonly declarations: ast.Program["declarations"],
    problems: Problems,
  ) {
    for (const kind of Object.keys(declarations) as ast.Kind[]) {
      const all: readonly ast.Declaration[] = declarations[kind];
      this.byKind.set(kind, new Map(all.map((declaration) => [declaration.name.text, declaration])));
      const names = all.map(({ name }) => name);
      if (kind !== "extension") reportDuplicates(problems, kind, names);
      for (const { text, span } of names) {
        if (RESERVED.has(text) && RESERVED.get(text) !== kind)
          problems.error(span, `the name '${text}' is reserved`);
      }
    }
  }

  all<K extends ast.Kind>(kind: K): readonly ast.Kinds[K][] {
    return this.declarations[kind];
  }

  find<K extends ast.Kind>(kind: K, name: string): ast.Kinds[K] | undefined {
    return this.byKind.get(kind)?.get(name) as ast.Kinds[K] | undefined;
  }

  get<K extends ast.Kind>(kind: K, { text, span }: ast.Name, fail = refuse): ast.Kinds[K] {
    return this.find(kind, text) ?? fail(span, `there is no ${kind} '${text}'`, this.hintFor(text, [kind]));
  }

  /** Says what else has this name, or which name of the wanted kinds is near it. */
  hintFor(name: string, wanted: readonly ast.Kind[], others: Iterable<string> = []): string | undefined {
    for (const [kind, declared] of this.byKind) {
      if (declared.has(name)) return `there is only the ${kind} of that name`;
    }
    const candidates = wanted.flatMap((kind) => this.all(kind).map((declaration) => declaration.name.text));
    return didYouMean(name, [...candidates, ...others]);
  }
}
