import { button, element, note, type Content } from "./dom.js";

const ROWS_AT_ONCE = 200;

interface Rendering<Item> {
  row(item: Item): Content;
  detail(item: Item): Content;
  /** What to say when there is no item. */
  readonly nothing: string;
}

/** A list beside the details of its chosen item. Rows are made as they are scrolled to, so any length is quick. */
export class Chooser<Item> {
  readonly list = element("nav", "list");
  readonly detail = element("section", "detail");
  private items: readonly Item[] = [];
  private rows: HTMLElement[] = [];
  private chosen = 0;

  constructor(private readonly rendering: Rendering<Item>) {
    this.list.addEventListener("scroll", () => {
      const { scrollTop, clientHeight, scrollHeight } = this.list;
      if (scrollTop + 2 * clientHeight >= scrollHeight) this.addRows();
    });
    this.list.addEventListener("keydown", (event) => {
      if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
      event.preventDefault();
      this.choose(this.chosen + (event.key === "ArrowDown" ? 1 : -1));
      this.rows[this.chosen]?.focus();
    });
  }

  show(items: readonly Item[]): void {
    this.items = items;
    this.rows = [];
    this.list.replaceChildren();
    this.list.scrollTop = 0;
    this.addRows();
    if (items.length === 0) this.detail.replaceChildren(note(this.rendering.nothing));
    else this.choose(0);
  }

  private addRows(): void {
    const first = this.rows.length;
    const rows = this.items
      .slice(first, first + ROWS_AT_ONCE)
      .map((item, offset) => button("row", () => this.choose(first + offset), this.rendering.row(item)));
    this.rows.push(...rows);
    this.list.append(...rows);
  }

  private choose(index: number): void {
    const item = this.items[index];
    if (item === undefined) return;
    if (index >= this.rows.length) this.addRows();
    this.rows[this.chosen]?.removeAttribute("aria-current");
    this.rows[index]?.setAttribute("aria-current", "true");
    this.chosen = index;
    this.detail.replaceChildren(element("div", "", this.rendering.detail(item)));
    this.detail.scrollTop = 0;
  }
}
