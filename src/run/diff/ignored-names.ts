/** What `--ignore` names. Case does not count. */
export class IgnoredNames {
  private readonly unseen: Set<string>;
  private readonly answers = new Map<string, boolean>();

  constructor(private readonly names: readonly string[]) {
    this.unseen = new Set(names);
  }

  get isEmpty(): boolean {
    return this.names.length === 0;
  }

  /** The names that have fitted no field so far. */
  get unused(): string[] {
    return [...this.unseen];
  }

  /** "ttl", "ipv4.ttl" and "hdr.ipv4.ttl" each fit both "ipv4.ttl" and "hdr.ipv4.ttl". */
  has(field: string): boolean {
    const answer = this.answers.get(field) ?? this.fits(field.toLowerCase());
    this.answers.set(field, answer);
    return answer;
  }

  private fits(field: string): boolean {
    // A header in a packet is named without the struct that it lies in.
    const mayLackStart = field.includes(".");
    const fitting = this.names.filter((written) => {
      const name = written.toLowerCase();
      return `.${field}`.endsWith(`.${name}`) || (mayLackStart && name.endsWith(`.${field}`));
    });
    for (const name of fitting) this.unseen.delete(name);
    return fitting.length > 0;
  }
}
