import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Procedure, Program } from "../../ir/program.js";

/** Ingress or egress. */
export interface Half {
  readonly parser: Procedure;
  readonly control: Procedure;
  readonly deparser: Procedure;
}

export interface Blocks {
  readonly ingress: Half;
  readonly egress: Half;
}

/** Some programs bring a draft of PSA with them, which has the package's name and little else. */
export function refuseDraft(span: Span, difference: string): never {
  return refuse(span, `this is not the PSA that stf runs: ${difference}`, "use #include <psa.p4>");
}

export function findBlocks(program: Program): Blocks {
  const block = (name: string, parametersBesidePacket: number): Procedure => {
    const found = program.blocks.get(name) ?? refuseDraft(program.span, `it has no block '${name}'`);
    if (found.parameters.length === parametersBesidePacket) return found;
    return refuseDraft(found.span, `its block '${name}' has other parameters`);
  };
  return {
    ingress: {
      parser: block("ingress.ip", 5),
      control: block("ingress.ig", 4),
      deparser: block("ingress.id", 6),
    },
    egress: {
      parser: block("egress.ep", 6),
      control: block("egress.eg", 4),
      deparser: block("egress.ed", 6),
    },
  };
}
