import { present } from "../base/invariant.js";
import { endpointName, type Endpoint } from "./topology.js";

/** A host, or a port of a switch that has no link. With `pings`, it is the host's `ping` command instead. */
export type Terminal = Endpoint & { readonly pings?: boolean };

/** Numbers the places where packets enter and leave a network, so that it can pass for one switch with ports. */
export class Terminals {
  private readonly terminals: Terminal[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(terminal: Terminal): number {
    const key = terminal.pings ? `ping ${terminal.node}` : endpointName(terminal);
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.terminals.push(terminal) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  at(number: number): Terminal {
    return present(this.terminals[number], "a terminal");
  }

  nameOf(number: number): string {
    return endpointName(this.at(number));
  }
}
