import { refuse } from "../../../base/diagnostics.js";
import { formatLocation, locationOf } from "../../../base/source.js";
import type { Named } from "../../../ir/program.js";
import { annotatedName, findAnnotation } from "../check/annotations.js";
import type { Declared } from "../check/checked.js";

/** The control-plane name of what is declared in the instance `path`. A leading dot makes a name absolute. */
export function controlPlaneName(path: string, declared: Pick<Declared, "name" | "annotations">): string {
  const name = annotatedName(declared.annotations) ?? declared.name;
  if (name.startsWith(".")) return name.slice(1);
  return path === "" ? name : `${path}.${name}`;
}

export function namedAs(path: string, declared: Declared): Named {
  return { name: controlPlaneName(path, declared), annotations: declared.annotations, span: declared.span };
}

interface Claim<Item> {
  readonly item: Item;
  /** Whether p4c would show it to the control plane, so that a clash is the user's fault. */
  readonly isVisible: boolean;
}

/** The objects of one kind. Their names are made unique at the end, when it is known which ones are used. */
export class NameSpace<Item extends Named> {
  readonly items: Item[] = [];
  private readonly claims: Claim<Item>[] = [];

  constructor(
    private readonly kindOf: (item: Item) => string,
    /** Whether the instances of one declaration may all have the same name. */
    private readonly sharesNames = false,
  ) {}

  add(item: Item, isVisible: boolean): Item {
    this.items.push(item);
    this.claims.push({ item, isVisible: isVisible && !findAnnotation(item.annotations, "hidden") });
    return item;
  }

  /** Refuses two visible declarations of one name, and gives a suffix to the loser of any other clash. */
  settle(): void {
    const wanted = new Set(this.items.map((item) => item.name));
    const owners = new Map<string, Item>();
    const nextSuffix = new Map<string, number>();
    const visibleFirst = this.claims.toSorted((a, b) => Number(b.isVisible) - Number(a.isVisible));
    for (const { item, isVisible } of visibleFirst) {
      const kind = this.kindOf(item);
      const key = `${kind} ${item.name}`;
      const owner = owners.get(key);
      if (owner === undefined) {
        owners.set(key, item);
        continue;
      }
      if (this.sharesNames && owner.span === item.span) continue;
      if (isVisible && owner.span !== item.span) {
        const hint = `the other is declared at ${formatLocation(locationOf(owner.span))}`;
        refuse(item.span, `the control-plane name '${item.name}' is given to more than one ${kind}`, hint);
      }
      let suffix = nextSuffix.get(item.name) ?? 0;
      while (wanted.has(`${item.name}_${suffix}`)) suffix++;
      nextSuffix.set(item.name, suffix + 1);
      Object.assign(item, { name: `${item.name}_${suffix}` });
      wanted.add(item.name);
    }
  }
}
