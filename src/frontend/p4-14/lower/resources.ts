import { bitLength } from "../../../base/bits.js";
import { refuse } from "../../../base/diagnostics.js";
import type { ExternInstance } from "../../../ir/program.js";
import { bits, type Annotation, type BitsType, type Type } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { externInstance } from "../../shared/build.js";
import { algorithmOf } from "./field-lists.js";
import { namedAs, type Names } from "./names.js";
import { refuseEvenIfUnused } from "./problems.js";
import { recordOf } from "./storage.js";

/** As in p4c, an index has only the bits that the array's size calls for. */
export function indexTypeOf({ instanceCount = 0 }: ast.Stateful): BitsType {
  return bits(instanceCount > 1 ? bitLength(BigInt(instanceCount - 1)) : 32);
}

function sizeOf({ name, direct, instanceCount }: ast.Stateful): number {
  if (direct) return 0;
  return instanceCount ?? refuse(name.span, `'${name.text}' is not direct, so it needs 'instance_count'`);
}

function annotationOf(name: string, value: ast.Name | undefined): Annotation[] {
  return value ? [{ name, text: `"${value.text}"`, values: [value.text], span: value.span }] : [];
}

/** Makes the extern instance for each counter, meter, register and action profile, once. */
export class Resources {
  private readonly instances = new Map<ast.Declaration, ExternInstance>();

  constructor(private readonly names: Names) {}

  counterOrMeter(kind: "counter" | "meter", declaration: ast.Counter): ExternInstance {
    const typeName = declaration.direct ? `direct_${kind}` : kind;
    return this.once(declaration, () =>
      externInstance(namedAs(declaration), typeName, { size: sizeOf(declaration), type: declaration.unit }),
    );
  }

  cellTypeOf({ cell }: ast.Register): Type {
    return "kind" in cell ? cell : recordOf(this.names.get("header type", cell), "struct");
  }

  register(declaration: ast.Register): ExternInstance {
    return this.once(declaration, () =>
      externInstance(namedAs(declaration), "register", { size: sizeOf(declaration) }, [
        this.cellTypeOf(declaration),
      ]),
    );
  }

  /** The selector of a profile that has one, and the calculation that it selects by. */
  selectionOf(profile: ast.ActionProfile) {
    if (profile.selector === undefined) return undefined;
    const selector = this.names.get("action selector", profile.selector, refuseEvenIfUnused);
    return {
      selector,
      calculation: this.names.get("field list calculation", selector.key, refuseEvenIfUnused),
    };
  }

  profile(declaration: ast.ActionProfile): ExternInstance {
    return this.once(declaration, () => {
      const { size } = declaration;
      const selection = this.selectionOf(declaration);
      if (selection === undefined) return externInstance(namedAs(declaration), "action_profile", { size });
      const { selector, calculation } = selection;
      const annotations = [...annotationOf("mode", selector.mode), ...annotationOf("type", selector.type)];
      const settings = { size, algorithm: algorithmOf(calculation), outputWidth: calculation.outputWidth };
      return externInstance({ ...namedAs(declaration), annotations }, "action_selector", settings);
    });
  }

  private once(declaration: ast.Declaration, make: () => ExternInstance): ExternInstance {
    const instance = this.instances.get(declaration) ?? make();
    this.instances.set(declaration, instance);
    return instance;
  }
}
