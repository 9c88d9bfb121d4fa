import type { PacketBytes } from "../../run/result.js";
import { button, element, note } from "./dom.js";

const ROW_BYTES = 16;
/** Beyond these, only the rows that differ are shown at first. */
const FIRST_ROWS = 4;

type Side = "expected" | "got";

/** The packet that was expected above the one that came, row by row. */
export class HexView {
  readonly root = element("div", "hex");
  private cells: { readonly cell: HTMLElement; readonly byte: number }[] = [];
  private readonly length: number;

  /** `differing` names fields, or bytes as in "bytes 34-37". */
  constructor(
    private readonly bytes: PacketBytes,
    private readonly differing: readonly string[],
  ) {
    this.length = Math.ceil(Math.max(bytes.expected?.length ?? 0, bytes.actual?.length ?? 0) / 2);
    this.render(false);
  }

  /** Lights the bytes of a field. */
  pointAt(field: string | undefined): void {
    for (const { cell, byte } of this.cells) {
      cell.classList.toggle("pointed", field !== undefined && this.liesIn(byte, field));
    }
  }

  private fieldsAt(byte: number): string[] {
    const overlapping = this.bytes.fields.filter(
      ({ offset, width }) => offset < (byte + 1) * 8 && byte * 8 < offset + width,
    );
    return overlapping.map(({ name }) => name);
  }

  private liesIn(byte: number, field: string): boolean {
    const [, first, last = first] = /^bytes? (\d+)(?:-(\d+))?$/.exec(field) ?? [];
    if (first === undefined) return this.fieldsAt(byte).includes(field);
    return byte >= Number(first) && byte <= Number(last);
  }

  private differs(byte: number): boolean {
    const { expected, actual, exact } = this.bytes;
    if (expected === undefined || actual === undefined) return false;
    return [2 * byte, 2 * byte + 1].some((index) => {
      const [wanted, got] = [expected[index], actual[index]];
      if (wanted === undefined) return exact && got !== undefined;
      if (wanted !== "*" || got === undefined) return wanted !== got;
      // A field that ends inside a digit leaves a `*` there, though some of its bits count.
      return this.fieldsAt(byte).some((field) => this.differing.includes(field));
    });
  }

  private line(side: Side, digits: string | undefined, bytes: readonly number[], offset: string) {
    if (digits === undefined) return undefined;
    const cells = bytes.map((byte) => {
      const text = digits.slice(2 * byte, 2 * byte + 2).padEnd(2, "·");
      const cell = element("span", this.differs(byte) ? `byte ${side}` : "byte", text);
      cell.title = [`byte ${byte}`, ...this.fieldsAt(byte)].join("\n");
      this.cells.push({ cell, byte });
      return cell;
    });
    return element(
      "div",
      `line-${side}`,
      element("span", "offset", offset),
      element("span", "side", side),
      cells,
    );
  }

  private render(whole: boolean): void {
    const { expected, actual, cut } = this.bytes;
    const rows: HTMLElement[] = [];
    let folding = false;
    this.cells = [];
    for (let start = 0; start < this.length; start += ROW_BYTES) {
      const bytes = Array.from(
        { length: Math.min(ROW_BYTES, this.length - start) },
        (_, index) => start + index,
      );
      const shown = whole || start < FIRST_ROWS * ROW_BYTES || bytes.some((byte) => this.differs(byte));
      if (shown) {
        const upper = this.line("expected", expected, bytes, String(start));
        rows.push(element("div", "pair", upper, this.line("got", actual, bytes, upper ? "" : String(start))));
      } else if (!folding) {
        rows.push(button("link", () => this.render(true), "show the bytes left out"));
      }
      folding = !shown;
    }
    if (cut) rows.push(note(`The report holds only the first ${this.length} bytes.`));
    this.root.replaceChildren(...rows);
  }
}
