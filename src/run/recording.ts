import { errorAt, InputError } from "../base/diagnostics.js";
import type { Location } from "../base/source.js";
import { PacketList } from "../capture/packet-list.js";
import { describeValue } from "../control/describe.js";
import type { DatapathListener } from "../engine/datapath.js";
import type { NamedValue } from "../engine/trace.js";
import { NumberList } from "./number-list.js";
import type { Printed } from "./result.js";

/** Commands and the program have a limit each, so that a talkative program hides no command's answer. */
const MOST_ANSWERS = 1000;
const MOST_MESSAGES = 200;
const MOST_CHARACTERS = 100_000;

/** Outputs go to disk, which a storm of replicas would fill. */
const MOST_OUTPUTS = 20_000_000;
const MOST_GIBIBYTES = 16;

export interface Digest {
  readonly name: string;
  readonly fields: readonly NamedValue[];
}

/** What came out of a switch during one test. Outputs are numbered from 0, in the order in which they left. */
export class Recording implements DatapathListener {
  readonly packets = new PacketList();
  readonly printed: Printed[] = [];
  omittedPrinted = 0;

  /** The input that is on its way, and the statement that sent it. */
  input = -1;
  sentAt: Location;

  /** Digests are added to this while it is set. */
  digests: Digest[] | undefined;

  private readonly portList = new NumberList((length) => new Uint32Array(length));
  private readonly inputList = new NumberList((length) => new Int32Array(length));
  private bytes = 0;
  private answers = 0;
  private messages = 0;

  constructor(file: string) {
    this.sentAt = { file, line: 1 };
  }

  /** The port of each output. */
  get ports(): Uint32Array {
    return this.portList.numbers;
  }

  /** For each output, the number of the input that was sent last before it. */
  get inputs(): Int32Array {
    return this.inputList.numbers;
  }

  transmit(port: number, buffer: Uint8Array, length: number): void {
    this.bytes += length;
    if (this.packets.count >= MOST_OUTPUTS) this.refuseMoreThan(`${MOST_OUTPUTS} packets`);
    if (this.bytes > MOST_GIBIBYTES * 2 ** 30) this.refuseMoreThan(`${MOST_GIBIBYTES} GiB`);
    this.packets.append(buffer, length);
    this.portList.push(port);
    this.inputList.push(this.input);
  }

  log(message: string, at: Location): void {
    if (this.messages++ >= MOST_MESSAGES) this.omittedPrinted++;
    else this.keep(at, message);
  }

  digest(name: string, fields: readonly NamedValue[]): void {
    this.digests?.push({ name, fields });
    if (this.messages++ >= MOST_MESSAGES) this.omittedPrinted++;
    else this.keep(this.sentAt, `digest ${name}(${describeValues(fields)})`);
  }

  /** Keeps what a command of the test printed. */
  answer(at: Location, text: string): void {
    if (this.answers++ >= MOST_ANSWERS) this.omittedPrinted++;
    else this.keep(at, text);
  }

  private refuseMoreThan(limit: string): never {
    const error = errorAt(undefined, `more than ${limit} leave the switch in this test`, "split the test");
    throw new InputError([{ ...error, ...this.sentAt }]);
  }

  private keep(at: Location, text: string): void {
    const cut = text.length - MOST_CHARACTERS;
    const kept = cut > 0 ? `${text.slice(0, MOST_CHARACTERS)}... (${cut} more characters)` : text;
    this.printed.push({ at, text: kept });
  }
}

/** Such as "port: 2, mac: 02:00:00:00:00:01". */
export function describeValues(values: readonly NamedValue[]): string {
  return values.map((field) => `${field.name}: ${describeValue(field.value, field)}`).join(", ");
}
