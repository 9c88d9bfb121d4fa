/** Which names are types where the parser stands. The grammar cannot tell `(a) - b` or `a < b > (c)` without. */
export class TypeNames {
  private readonly global = new Map<string, boolean>();
  private readonly scopes = [this.global];

  declareType(name: string): void {
    this.scopes.at(-1)?.set(name, true);
  }

  /** A value hides a type of an outer scope. A clash within one scope is for the checker to report. */
  declareValue(name: string): void {
    const scope = this.scopes.at(-1);
    if (!scope?.has(name)) scope?.set(name, false);
  }

  /** True for a type, false for a value, and undefined for a name that is not declared. */
  isType(name: string, global = false): boolean | undefined {
    if (global) return this.global.get(name);
    for (let depth = this.scopes.length - 1; depth >= 0; depth--) {
      const found = this.scopes[depth]?.get(name);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  scoped<Result>(parse: () => Result): Result {
    this.scopes.push(new Map());
    try {
      return parse();
    } finally {
      this.scopes.pop();
    }
  }
}
