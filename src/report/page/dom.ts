import { printable } from "../printable.js";

export type Content = Node | string | false | undefined | readonly Content[];

function append(parent: HTMLElement, content: Content): void {
  if (content === undefined || content === false) return;
  if (typeof content === "string") parent.append(content.split("\n").map(printable).join("\n"));
  else if (content instanceof Node) parent.append(content);
  else for (const part of content) append(parent, part);
}

/** The whole page is made through this, where a string only ever becomes text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  classes = "",
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (classes !== "") made.className = classes;
  append(made, content);
  return made;
}

export function button(classes: string, onClick: () => void, ...content: Content[]): HTMLButtonElement {
  const made = element("button", classes, content);
  made.addEventListener("click", onClick);
  return made;
}

export function note(text: string): HTMLElement {
  return element("p", "note", text);
}

export function place({ file, line }: { readonly file?: string; readonly line?: number }): Content {
  if (file === undefined) return undefined;
  const made = element("span", "place", `${file.split(/[\\/]/).at(-1)}:${line}`);
  made.title = `${file}:${line}`;
  return made;
}

/** A bar divided by these amounts, whose keys are classes. */
export function bar(amounts: Readonly<Record<string, number>>): HTMLElement {
  const parts = Object.entries(amounts).filter(([, amount]) => amount > 0);
  const segments = parts.map(([classes, amount]) => {
    const segment = element("span", classes);
    segment.style.flexGrow = String(amount);
    return segment;
  });
  return element("div", "bar", segments);
}
