import { InputError } from "../../../base/diagnostics.js";
import { bits, type BitsType } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import type { Role } from "./call.js";
import { primitives } from "./primitives.js";
import { requireFixed, resolveField } from "./references.js";
import { indexTypeOf } from "./resources.js";
import type { Scope } from "./scope.js";

function wider(a: BitsType | undefined, b: BitsType | undefined): BitsType | undefined {
  return a === undefined || (b !== undefined && b.width > a.width) ? b : a;
}

function parameterOf(action: ast.Action, node: ast.Expression): ast.Name | undefined {
  return node.kind === "name" ? action.parameters.find(({ text }) => text === node.text) : undefined;
}

/** Parameters are written without types. As in p4c, each gets the widest type among its uses. */
export class ParameterTypes {
  private readonly types = new Map<ast.Name, BitsType>();
  private changed = true;

  constructor(private readonly scope: Scope) {
    while (this.changed) {
      this.changed = false;
      for (const action of scope.names.all("action")) {
        for (const call of action.body) this.learnFrom(action, call);
      }
    }
  }

  /** Undefined if no use says anything. */
  of(parameter: ast.Name): BitsType | undefined {
    return this.types.get(parameter);
  }

  private learnFrom(action: ast.Action, call: ast.Call): void {
    const roles = primitives().get(call.name.text)?.roles;
    const callee = roles ? undefined : this.scope.names.find("action", call.name.text);
    for (const [position, argument] of call.args.entries()) {
      const parameter = callee?.parameters[position];
      if (parameter) this.widen(parameter, this.typeOf(action, argument));
      const wanted = parameter ? this.of(parameter) : roles && this.wantedBy(action, call, roles, position);
      this.offer(action, argument, wanted);
    }
  }

  private wantedBy(
    action: ast.Action,
    { args }: ast.Call,
    roles: readonly Role[],
    position: number,
  ): BitsType | undefined {
    const role = roles[position];
    if (role === "word") return bits(32);
    if (role === "flag") return bits(1);
    if (role === "alike") return args[0] && this.typeOf(action, args[0]);
    const kind = roles[position - 1];
    const array = args[position - 1];
    const isIndex = kind === "counter" || kind === "meter" || kind === "register";
    const declaration =
      isIndex && array?.kind === "name" ? this.scope.names.find(kind, array.text) : undefined;
    return declaration && indexTypeOf(declaration);
  }

  /** Hands a type down to the parameters in an expression. */
  private offer(action: ast.Action, node: ast.Expression, type: BitsType | undefined): void {
    const parameter = parameterOf(action, node);
    if (parameter) this.widen(parameter, type);
    if (node.kind === "unary" && node.operator !== "!") this.offer(action, node.operand, type);
    if (node.kind !== "arithmetic" && node.kind !== "comparison") return;
    const ofOperands =
      node.kind === "comparison"
        ? wider(this.typeOf(action, node.left), this.typeOf(action, node.right))
        : type;
    this.offer(action, node.left, ofOperands);
    if (node.operator !== "<<" && node.operator !== ">>") this.offer(action, node.right, ofOperands);
  }

  private widen(parameter: ast.Name, type: BitsType | undefined): void {
    const widest = wider(this.of(parameter), type);
    if (widest === undefined || widest === this.of(parameter)) return;
    this.types.set(parameter, widest);
    this.changed = true;
  }

  private typeOf(action: ast.Action, node: ast.Expression): BitsType | undefined {
    const parameter = parameterOf(action, node);
    if (parameter) return this.of(parameter);
    if (node.kind === "number") return node.type;
    if (node.kind === "unary") return this.typeOf(action, node.operand);
    if (node.kind === "arithmetic")
      return wider(this.typeOf(action, node.left), this.typeOf(action, node.right));
    if (node.kind !== "field") return undefined;
    try {
      return requireFixed(resolveField(this.scope, node)).type;
    } catch (error) {
      // It is reported when the action is lowered.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
