import { Refusal } from "../base/diagnostics.js";
import { didYouMean } from "../base/suggest.js";
import type { Variable } from "../ir/expressions.js";
import type { Program } from "../ir/program.js";
import { isRecord, widthOf, type RecordType, type Type } from "../ir/types.js";
import { walk } from "../ir/walk.js";
import type { FieldFormat, HeaderFormat } from "./parts.js";
import { PROTOCOL_NAMES, shapeOf } from "./protocols.js";
import { recognise } from "./recognise.js";

/** A header type, under a dotted path or under its own name. */
interface Named {
  readonly path: string;
  readonly type: RecordType;
}

function fieldsOf(type: Type, name: string): FieldFormat[] {
  if (type.kind === "varbit") return [{ name, width: type.maxWidth, variable: true }];
  if (isRecord(type)) {
    return type.fields.flatMap((field) => fieldsOf(field.type, name ? `${name}.${field.name}` : field.name));
  }
  if (type.kind !== "stack") return [{ name, width: widthOf(type) }];
  return Array.from({ length: type.size }, (_, index) => fieldsOf(type.element, `${name}[${index}]`)).flat();
}

function headersIn(type: Type, path: string): Named[] {
  if (type.kind === "header") return [{ path, type }];
  if (type.kind === "stack") return headersIn(type.element, path);
  if (!isRecord(type)) return [];
  return type.fields.flatMap((field) => headersIn(field.type, `${path}.${field.name}`));
}

/** The headers that the blocks are given, then the header types, then the headers of inner scopes. */
function namesByRank(program: Program): Named[][] {
  const variables = new Set<Variable>();
  const types = new Set<Type>();
  walk(program.blocks.values(), {
    procedure: ({ parameters }) => parameters.forEach(({ variable }) => variables.add(variable)),
    expression(expression) {
      if (expression.kind === "variable") variables.add(expression.variable);
      if (expression.type.kind === "header") types.add(expression.type);
    },
  });
  const headersOf = ({ type, name }: Variable) => headersIn(type, name);
  const given = [...program.blocks.values()].flatMap((block) => block.parameters);
  const inner = [...variables].flatMap(headersOf);
  const all = [...inner, ...[...types].flatMap((type) => headersIn(type, ""))];
  return [
    given.flatMap(({ variable }) => headersOf(variable)),
    all.map(({ type }) => ({ path: type.name, type })),
    inner.filter(({ path }) => path !== ""),
  ];
}

/** Finds headers by name: the program's own, and then the common protocols. */
export class HeaderFormats {
  private ranks: Named[][] | undefined;
  private readonly found = new Map<string, HeaderFormat>();

  constructor(private readonly program?: Program) {}

  /** `name` is a type, or the end of a header's path. A stack's index may be given, and changes nothing. */
  find(name: string): HeaderFormat {
    const format = this.found.get(name) ?? this.own(name) ?? this.common(name);
    this.found.set(name, format);
    return format;
  }

  /** Like `find`, but gives nothing for a name that is unknown or ambiguous. */
  tryFind(name: string): HeaderFormat | undefined {
    try {
      return this.find(name);
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }

  private names(): Named[][] {
    this.ranks ??= this.program === undefined ? [] : namesByRank(this.program);
    return this.ranks;
  }

  private own(name: string): HeaderFormat | undefined {
    const wanted = name.replace(/\[\d+\]/g, "");
    for (const rank of this.names()) {
      const matching = rank.filter(({ path }) => path === wanted || path.endsWith(`.${wanted}`));
      const [first] = matching;
      if (first === undefined) continue;
      const rival = matching.find(({ type }) => type.name !== first.type.name);
      if (rival !== undefined) {
        throw new Refusal(
          `'${name}' could be ${first.path} or ${rival.path}, whose types differ`,
          `write more of its path, or its type: ${first.type.name} or ${rival.type.name}`,
        );
      }
      const typeName = first.type.name;
      const fields = fieldsOf(first.type, "");
      return { name, fields, typeName, protocol: recognise(fields, `${wanted} ${typeName}`) };
    }
    return undefined;
  }

  private common(name: string): HeaderFormat {
    const protocol = PROTOCOL_NAMES.find((candidate) => candidate === name);
    if (protocol !== undefined) return shapeOf(protocol).format;
    const own = this.names().flatMap((rank) => rank.map(({ path }) => path.slice(path.lastIndexOf(".") + 1)));
    throw new Refusal(
      `there is no header or protocol '${name}'`,
      didYouMean(name, [...own, ...PROTOCOL_NAMES]) ??
        `name a header of the program, or one of ${PROTOCOL_NAMES.join(", ")}`,
    );
  }
}
