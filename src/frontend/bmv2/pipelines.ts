import type { Span } from "../../base/source.js";
import type { Expression } from "../../ir/expressions.js";
import type { ActionCall, Table } from "../../ir/program.js";
import type { Block, GraphNode, Statement } from "../../ir/statements.js";
import { bits, BOOL, VOID, widthOf } from "../../ir/types.js";
import { constant, evaluate, truth, use, when } from "../shared/build.js";
import { usesPrimitive, type Actions, type LoweredAction } from "./actions.js";
import { lowerCondition } from "./expressions.js";
import { Registry, type At } from "./registry.js";
import type { JsonPipeline } from "./schema.js";
import { blaming, fail, scopeAt, type Context } from "./scope.js";
import type { LoweredTable } from "./tables.js";

/** Gives the statements that go on to the node which a key of an object names. */
type Follow = (owner: object, key: string, span: Span) => Block;

interface Node {
  readonly name: string;
  readonly lower: (follow: Follow) => Block;
}

/** p4c wraps the plain statements of a control in tables of this kind, which nothing can change. */
export function isWrapper({ name, keys, defaultIsConst, properties, actions }: Table): boolean {
  const isFixed = keys.length === 0 && defaultIsConst && properties.size === 0 && actions.length === 1;
  return isFixed && /^tbl_[^.]*$/.test(name);
}

function run({ action, args }: ActionCall, span: Span): Statement {
  const values = action.data.map(({ variable }, index) =>
    constant(args[index] ?? 0n, bits(widthOf(variable.type)), span),
  );
  return evaluate({ kind: "call", callee: action, args: values, type: VOID, span });
}

function unlessExited(context: Context, actions: readonly LoweredAction[], next: Block, span: Span): Block {
  const mayExit = actions.some((action) => usesPrimitive(action, "exit"));
  return mayExit ? [when(use(context.exited, span), [], next)] : next;
}

function applyTable(context: Context, { json, table, listed }: LoweredTable, follow: Follow): Block {
  const { span } = table;
  const branches = json.next_tables;
  const after = (key: string, actions: readonly LoweredAction[]) => {
    if (!Object.hasOwn(branches, key)) fail(context, [branches], `'next_tables' lacks '${key}'`);
    return unlessExited(context, actions, follow(branches, key, span), span);
  };
  const hit: Expression = { kind: "tableHit", table, type: BOOL, span };
  const onHitOrMiss = "__HIT__" in branches || "__MISS__" in branches;
  const known = onHitOrMiss ? ["__HIT__", "__MISS__"] : listed.map(({ action }) => action.name);
  const stray = Object.keys(branches).find((key) => !known.includes(key));
  if (stray !== undefined)
    fail(context, [branches, stray], `table '${table.name}' has no outcome '${stray}'`);

  if (isWrapper(table) && table.defaultAction) {
    const outcome = onHitOrMiss ? "__MISS__" : table.defaultAction.action.name;
    return [run(table.defaultAction, span), ...after(outcome, listed)];
  }
  if (onHitOrMiss) return [when(hit, after("__HIT__", listed), after("__MISS__", listed))];
  const cases = listed.map((item) => ({ labels: [item.action], body: after(item.action.name, [item]) }));
  const otherwise = follow(json, "base_default_next", span);
  const isStraight = Object.values(branches).every((next) => next === (json.base_default_next ?? null));
  if (isStraight) return [evaluate(hit), ...unlessExited(context, listed, otherwise, span)];
  return [{ kind: "switchAction", table, cases, otherwise, span }];
}

function findNodes(
  context: Context,
  pipeline: JsonPipeline,
  tables: readonly LoweredTable[],
  actions: Actions,
) {
  const nodes = new Registry<Node>(context.positions, `table, conditional or action call`);
  const add = (json: { name: string }, lower: Node["lower"]) =>
    nodes.add(json.name, { name: json.name, lower }, [json, "name"]);
  for (const table of tables) add(table.json, (follow) => applyTable(context, table, follow));
  for (const json of pipeline.conditionals) {
    if (json.true_next === undefined && json.false_next === undefined) {
      fail(context, [json], `the conditional '${json.name}' has neither 'true_next' nor 'false_next'`);
    }
    const scope = scopeAt(context, json);
    const test = blaming(scope, json, () => lowerCondition(scope, json.expression));
    add(json, (follow) => [
      when(test, follow(json, "true_next", scope.span), follow(json, "false_next", scope.span)),
    ]);
  }
  for (const json of pipeline.action_calls) {
    const span = context.positions.spanOf(json);
    const called = actions.get(json.action_id, [json, "action_id"]);
    const { action } = called;
    if (action.data.length > 0) {
      fail(context, [json, "action_id"], `'${action.name}' has parameters, so only a table can run it`);
    }
    add(json, (follow) => [
      run({ action, args: [] }, span),
      ...unlessExited(context, [called], follow(json, "next_node", span), span),
    ]);
  }
  return nodes;
}

interface Visit {
  readonly lowered: GraphNode;
  /** The successors that are still to be visited. */
  readonly edges: { readonly to: Node; readonly at: At }[];
}

/** Lowers the nodes depth first, with a stack of its own since a pipeline can be very long. */
class GraphWriter {
  private readonly finished = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly nodes: Registry<Node>,
  ) {}

  /** The nodes that only `start` has reached so far, in an order in which every jump goes forwards. */
  from(start: Node): GraphNode[] {
    const order: GraphNode[] = [];
    const path = this.finished.has(start.name) ? [] : [this.visit(start)];
    const open = new Set([start.name]);
    for (let current = path.at(-1); current !== undefined; current = path.at(-1)) {
      const edge = current.edges.pop();
      if (edge === undefined) {
        path.pop();
        this.finished.add(current.lowered.label);
        order.push(current.lowered);
      } else if (!this.finished.has(edge.to.name)) {
        if (open.has(edge.to.name))
          fail(this.context, edge.at, `this leads back to '${edge.to.name}' in a cycle`);
        open.add(edge.to.name);
        path.push(this.visit(edge.to));
      }
    }
    return order.reverse();
  }

  private visit(node: Node): Visit {
    const edges: Visit["edges"] = [];
    const body = node.lower((owner, key, span) => {
      const at: At = [owner, key];
      const label: unknown = Reflect.get(owner, key) ?? null;
      if (label === null) return [];
      if (typeof label !== "string") fail(this.context, at, `'${key}' must be a string or null`);
      edges.push({ to: this.nodes.get(label, at), at });
      return [{ kind: "goto", label, span }];
    });
    return { lowered: { label: node.name, body }, edges };
  }
}

export function lowerPipeline(
  context: Context,
  pipeline: JsonPipeline,
  tables: readonly LoweredTable[],
  actions: Actions,
): Block {
  const span = context.positions.spanOf(pipeline);
  const all = findNodes(context, pipeline, tables, actions);
  const writer = new GraphWriter(context, all);
  const first = pipeline.init_table;
  const nodes = first === null ? [] : writer.from(all.get(first, [pipeline, "init_table"]));
  // What cannot be reached must be sound as well.
  for (const node of all.values()) writer.from(node);
  return [
    { kind: "declare", variable: context.exited, value: truth(false, span), span },
    { kind: "graph", nodes, span },
  ];
}
