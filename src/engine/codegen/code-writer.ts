/** Collects lines of JavaScript. Names in them are generated, so no text of a program ever becomes code. */
export class CodeWriter {
  private lines: string[] = [];
  private names = 0;

  name(prefix: string): string {
    return `${prefix}${this.names++}`;
  }

  line(text: string): void {
    this.lines.push(text);
  }

  append(lines: readonly string[]): void {
    for (const line of lines) this.lines.push(line);
  }

  block(head: string, body: () => void): void {
    this.line(`${head} {`);
    body();
    this.line("}");
  }

  /** Evaluates code once, now, and gives the name of the result. */
  temporary(code: string): string {
    if (/^\w+$/.test(code)) return code;
    const name = this.name("t");
    this.line(`const ${name} = ${code};`);
    return name;
  }

  /** Runs `write`, and gives back the lines that it wrote instead of keeping them. */
  capture<Result>(write: () => Result): { lines: readonly string[]; result: Result } {
    const outer = this.lines;
    const lines: string[] = [];
    this.lines = lines;
    const result = write();
    this.lines = outer;
    return { lines, result };
  }
}
