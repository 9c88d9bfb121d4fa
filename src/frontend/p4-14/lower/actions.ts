import { refuse } from "../../../base/diagnostics.js";
import { present } from "../../../base/invariant.js";
import { plural } from "../../../base/plural.js";
import type { Action, DataParameter } from "../../../ir/program.js";
import type { Block } from "../../../ir/statements.js";
import { bits } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { use } from "../../shared/build.js";
import { Call } from "./call.js";
import { namedAs, reportDuplicates } from "./names.js";
import { ParameterTypes } from "./parameter-types.js";
import { MISSING_PRIMITIVES, primitives } from "./primitives.js";
import { refuseEvenIfUnused } from "./problems.js";
import { countExpansion, type Scope } from "./scope.js";

/** What p4c gives a parameter whose uses say nothing of its width. */
const FALLBACK_TYPE = bits(8);

function checkArgumentCount({ name, args, span }: ast.Call, most: number, least = most): void {
  if (args.length >= least && args.length <= most) return;
  const wanted = least === most ? plural(most, "argument") : `${least} or ${most} arguments`;
  refuseEvenIfUnused(span, `'${name.text}' takes ${wanted}, but is given ${args.length}`);
}

function refuseUnknown({ names }: Scope, { text, span }: ast.Name): never {
  const [owner = text] = text.split(".");
  if (MISSING_PRIMITIVES.includes(text) || names.find("extension", owner)) {
    refuse(span, `BMv2 does not have '${text}', so this call cannot run`);
  }
  return refuse(
    span,
    `there is no action or primitive '${text}'`,
    names.hintFor(text, ["action"], primitives().keys()),
  );
}

/** Lowers each action that a table names, once. The actions that it calls are expanded in it. */
export class Actions {
  private readonly lowered = new Map<ast.Action, Action>();
  private readonly reached = new Set<ast.Action>();
  private readonly types: ParameterTypes;
  private builtIn?: Action;

  constructor(private readonly scope: Scope) {
    this.types = new ParameterTypes(scope);
    for (const { parameters } of scope.names.all("action"))
      reportDuplicates(scope.problems, "parameter", parameters);
  }

  get(declaration: ast.Action): Action {
    const action = this.lowered.get(declaration) ?? this.lower(declaration);
    this.lowered.set(declaration, action);
    return action;
  }

  /** What a table without a default action runs on a miss. */
  noAction(): Action {
    const own = this.scope.names.find("action", "NoAction");
    if (own?.body.length === 0 && own.parameters.length === 0) return this.get(own);
    const { span } = this.scope.storage.headers;
    const annotations = [{ name: "noWarn", text: '"unused"', values: ["unused"], span }];
    const name = own ? "NoAction_0" : "NoAction";
    this.builtIn ??= { kind: "action", name, annotations, span, parameters: [], data: [], body: [] };
    return this.builtIn;
  }

  /** Looks for errors in the actions that nothing has reached. Callers come first, since they give the arguments. */
  checkUnused(): void {
    const all = this.scope.names.all("action");
    const called = new Set(all.flatMap(({ body }) => body.map(({ name }) => name.text)));
    for (const action of [...all.filter(({ name }) => !called.has(name.text)), ...all]) {
      if (!this.reached.has(action)) this.get(action);
    }
  }

  private lowerParameter(parameter: ast.Name): DataParameter {
    const { text: name, span } = parameter;
    const type = this.types.of(parameter);
    if (!type) this.scope.problems.warn(span, `nothing says how wide '${name}' is, so it has 8 bits`);
    return { name, annotations: [], span, variable: { name, type: type ?? FALLBACK_TYPE, span } };
  }

  private lower(declaration: ast.Action): Action {
    const data = declaration.parameters.map((parameter) => this.lowerParameter(parameter));
    const values = new Map(data.map(({ name, variable, span }) => [name, use(variable, span)]));
    const parameters = data.map(({ variable }) => ({ variable, direction: "none" as const }));
    const body = this.lowerBody({ ...this.scope, values }, [declaration]);
    return { kind: "action", ...namedAs(declaration), parameters, data, body };
  }

  /** Lowers the last action of a chain of calls. */
  private lowerBody(scope: Scope, chain: readonly ast.Action[]): Block {
    const action = present(chain.at(-1));
    this.reached.add(action);
    return scope.problems.each(action.body, (call) => this.lowerCall(scope, call, chain));
  }

  private lowerCall(scope: Scope, call: ast.Call, chain: readonly ast.Action[]): Block {
    const { name } = call;
    const primitive = primitives().get(name.text);
    if (primitive) {
      const most = primitive.roles.length;
      checkArgumentCount(call, most, primitive.lastIsOptional ? most - 1 : most);
      return primitive.lower(new Call(scope, call));
    }
    const callee = scope.names.find("action", name.text) ?? refuseUnknown(scope, name);
    if (chain.includes(callee))
      refuse(name.span, `the action '${name.text}' calls itself, which P4 does not allow`);
    checkArgumentCount(call, callee.parameters.length);
    countExpansion(scope, call.span);
    const args = new Map(
      callee.parameters.map(({ text }, index) => [text, { scope, node: present(call.args[index]) }]),
    );
    return this.lowerBody({ ...this.scope, args }, [...chain, callee]);
  }
}
