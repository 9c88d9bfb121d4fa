import { refuse } from "../../base/diagnostics.js";
import type { SourceFile, Span } from "../../base/source.js";
import { linesOf } from "../../base/text.js";

export const SEED_PREFIX = "dpt: Using random seed: ";
export const FINAL_STATE_LINE = "dpt: Final State:";

/** One line of the output. Two facts agree if their texts do; the rest serves to say how they differ. */
export interface Fact {
  /** With single spaces. */
  readonly text: string;
  readonly at: Span;
  /** What the line is about, such as "switch 0, array counts". */
  readonly subject: string;
  /** The parts of an event, or the cells of an array. */
  readonly fields: ReadonlyMap<string, string>;
}

/** What Lucid's interpreter prints for a run. */
export interface Output {
  /** Events, and what the program and control commands print. */
  readonly trace: readonly Fact[];
  readonly state: readonly Fact[];
}

type Line = Pick<Fact, "text" | "at">;

const NO_FIELDS: Fact["fields"] = new Map();
const SECTIONS = ["Pipeline", "Events", "Exits", "Drops"];
const EVENT = String.raw`(?<event>\w+)\((?<args>.*)\)`;
const LOCATION = String.raw`at switch (?<switch>\d+), port (?<port>\d+)`;

const TRACE_EVENTS = [
  new RegExp(
    String.raw`^t=(?<time>\d+): Handling (?<kind>(?:egress )?(?:packet )?event) ${EVENT} ${LOCATION}$`,
  ),
  new RegExp(String.raw`^t=(?<time>\d+): Parsing (?<kind>packet) (?<bytes>\w*) ?${LOCATION}$`),
];

const STATE_EVENTS = [
  new RegExp(String.raw`^(?<time>\d+)ns: ${EVENT} at port (?<port>\d+)$`),
  new RegExp(String.raw`^${EVENT}(?: at port (?<port>-?\d+))?, t=(?<time>\d+)$`),
];

function eventFields(text: string, shapes: readonly RegExp[]): Fact["fields"] | undefined {
  const groups = shapes.map((shape) => shape.exec(text)?.groups).find(Boolean);
  if (groups === undefined) return undefined;
  const { args, ...others } = groups;
  const fields = new Map(Object.entries(others).filter(([, value]) => value !== undefined));
  for (const [index, value] of (args ? args.split(",") : []).entries())
    fields.set(`argument ${index + 1}`, value);
  return fields;
}

function parseTrace(lines: readonly Line[]): Fact[] {
  let events = 0;
  return lines.map((line) => {
    const isEvent = TRACE_EVENTS.some((shape) => shape.test(line.text));
    if (isEvent) events++;
    const after = events === 0 ? "before the first event" : `after event ${events}`;
    return {
      ...line,
      subject: isEvent ? `event ${events}` : `output ${after}`,
      // A long trace would spend most of its time on fields that no one asks for.
      get fields() {
        return eventFields(line.text, TRACE_EVENTS) ?? NO_FIELDS;
      },
    };
  });
}

class StateParser {
  readonly facts: Fact[] = [];
  private position = 0;

  constructor(private readonly lines: readonly Line[]) {
    while (this.position < lines.length) this.switch();
  }

  private get line(): Line | undefined {
    return this.lines[this.position];
  }

  private fail(wanted: string): never {
    const { line } = this;
    return refuse(
      (line ?? this.lines.at(-1))?.at,
      `expected ${wanted}${line ? "" : " after this"} in the final state`,
    );
  }

  private add(subject: string, fields = NO_FIELDS): void {
    const { line } = this;
    if (line) this.facts.push({ ...line, subject, fields });
    this.position++;
  }

  private match(shape: RegExp, wanted: string): string[] {
    return shape.exec(this.line?.text ?? "")?.slice(1) ?? this.fail(wanted);
  }

  private switch(): void {
    const [id] = this.match(/^Switch (\d+) : \{$/, "'Switch N : {'");
    const subject = `switch ${id}`;
    this.add(subject);
    for (const title of SECTIONS) this.section(subject, title);
    for (const count of ["packet events handled", "total events handled"]) {
      const [value = ""] = this.match(new RegExp(String.raw`^${count}: (\d+)$`), `'${count}: N'`);
      this.add(subject, new Map([[count, value]]));
    }
    this.match(/^\}$/, "'}'");
    this.add(subject);
  }

  /** An empty section counts as its two brackets, so that a difference shows at the item and not at the heading. */
  private section(owner: string, title: string): void {
    const subject = `${owner}, ${title}`;
    const [closed] = this.match(new RegExp(String.raw`^${title} : \[( ?\])?$`), `'${title} : ['`);
    const { at } = this.line ?? this.fail(title);
    this.position++;
    if (closed) this.facts.push({ text: "]", at, subject, fields: NO_FIELDS });
    else this.items(subject, () => (title === "Pipeline" ? this.stage(owner) : this.event(subject)));
  }

  private items(subject: string, item: () => void): void {
    while (this.line?.text !== "]") item();
    this.add(subject);
  }

  private event(subject: string): void {
    this.add(subject, eventFields(this.line?.text ?? "", STATE_EVENTS) ?? this.fail("an event or ']'"));
  }

  private stage(owner: string): void {
    const [name, stage = "", cells] = this.match(/^(\w+)\((\d+)\) ?: ?\[(?:(.*)\])?$/, "a global or ']'");
    const subject = `${owner}, ${name}`;
    const values = cells ? cells.split(/; ?/) : [];
    this.add(
      subject,
      new Map([["stage", stage], ...values.map((value, index) => [`${name}[${index}]`, value] as const)]),
    );
    if (cells !== undefined) return;
    this.items(subject, () => {
      this.match(/^\{(?:key|default_action): .*\}$/, "a table's entry or ']'");
      this.add(subject);
    });
  }
}

export function isRemark(line: string): boolean {
  return line.trimStart().startsWith("dpt:");
}

export function seedOfOutput({ text }: SourceFile): bigint | undefined {
  const digits = new RegExp(String.raw`^\s*${SEED_PREFIX.replaceAll(" ", "\\s+")}(-?\d+)\s*$`, "m").exec(
    text,
  )?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}

/** Every line but the blank ones and those that start with `dpt:` becomes a fact, or is refused. */
export function parseOutput(source: SourceFile): Output {
  const lines = linesOf(source).flatMap((written, index) => {
    const text = written.trim().replace(/\s+/g, " ");
    const at = { source, line: index + 1, column: 1, length: written.length };
    return text === "" || isRemark(text) ? [] : { text, at };
  });
  const start = lines.findLastIndex(({ text }) => text === "Switch 0 : {");
  if (start === -1) refuse(source.path, "there is no final state here: no line is 'Switch 0 : {'");
  return { trace: parseTrace(lines.slice(0, start)), state: new StateParser(lines.slice(start)).facts };
}
