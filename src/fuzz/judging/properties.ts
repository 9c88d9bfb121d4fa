import { Comparison, OUTCOME, type Probe } from "../../engine/runtime/probe.js";
import { emptyTally, type Tally } from "../../run/properties/counts.js";
import type { PropertyJudge } from "../../run/properties/judge.js";
import { termsOf, type Operation, type Property } from "../../script/properties/property.js";
import { COMPARISONS } from "../../script/properties/resolve.js";
import { faultOfProperty, type Fault } from "./fault.js";

interface Watched {
  readonly property: Property;
  readonly fault: Fault;
  /** Stands for a packet to which it applies. */
  readonly feature: number;
  /** If it has a condition: the first of a copy of the program's features, for the packets that meet that. */
  readonly firstCopy: number | undefined;
  readonly tally: Tally;
}

function siteOf({ operator, span, width }: Operation, probe: Probe): Comparison {
  const isOrdering = operator !== "==" && operator !== "!=";
  const outcomes = isOrdering ? Object.values(OUTCOME) : [OUTCOME.equal, OUTCOME.less];
  return new Comparison(probe, probe.reserve(Comparison.FEATURES), { span, width, isOrdering, outcomes });
}

/**
 * Holds each packet of a search to the user's properties, and guides it: their comparisons count as the program's
 * do, and whatever the program does is news again when a packet that meets a condition does it.
 */
export class PropertyOracle {
  /** The first feature of each copy that this run has marked. */
  readonly copiesInUse: number[] = [];
  private readonly watched: readonly Watched[];
  /** 1 for each feature of the program that is not merely a distance. */
  private readonly isCopied: Uint8Array;

  /** The probe must have the program's features already. */
  constructor(
    private readonly judge: PropertyJudge,
    private readonly probe: Probe,
  ) {
    const { properties } = judge;
    this.isCopied = new Uint8Array(probe.known.length).fill(1);
    for (const { first, firstDistance } of probe.comparisons) {
      this.isCopied.fill(0, firstDistance, first + Comparison.FEATURES);
    }
    this.watched = properties.map((property) => ({
      property,
      fault: faultOfProperty(property),
      feature: probe.reserve(1),
      firstCopy: property.condition && probe.reserve(this.isCopied.length),
      tally: emptyTally(),
    }));
    const operations = properties.flatMap(termsOf).filter((term) => term.kind === "operation");
    const comparisons = operations.filter(({ operator }) => COMPARISONS.includes(operator));
    const sites = new Map(comparisons.map((operation) => [operation, siteOf(operation, probe)]));
    judge.evaluator.onOperation = (operation, left, right) => sites.get(operation)?.wide(left, right);
  }

  /** Judges the packet that has just been sent, and has `reached` these features. */
  judgePacket(reached: readonly number[], onViolation: (fault: Fault) => void): void {
    const { probe, isCopied } = this;
    for (const { property, fault, feature, firstCopy, tally } of this.watched) {
      const verdict = this.judge.judge(property);
      tally[verdict]++;
      if (verdict === "idle") continue;
      if (verdict !== "vacuous") probe.mark(feature);
      if (verdict === "violated") onViolation(fault);
      if (firstCopy === undefined) continue;
      if (!this.copiesInUse.includes(firstCopy)) this.copiesInUse.push(firstCopy);
      for (const one of reached) if (isCopied[one] === 1) probe.mark(firstCopy + one);
    }
  }

  /** Whether a feature of the program would be news in one of these copies. */
  isNewsIn(copies: readonly number[], feature: number): boolean {
    return this.isCopied[feature] === 1 && copies.some((first) => this.probe.known[first + feature] === 0);
  }

  /** Gives each property's verdicts since the last call. */
  takeTallies(): Tally[] {
    return this.watched.map(({ tally }) => {
      const taken = { ...tally };
      Object.assign(tally, emptyTally());
      return taken;
    });
  }
}
