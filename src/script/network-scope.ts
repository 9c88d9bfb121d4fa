import type { Resolution } from "./resolution.js";
import type { Declaration } from "./statements/network-declarations.js";

/** What the statements of a test need of the network that its file declares. A wrong name is a `Refusal`. */
export interface NetworkScope {
  /** The switch whose `on` block is being resolved. The file's schema is then that of its program. */
  current: string | undefined;
  readonly hosts: readonly string[];
  readonly hasLatency: boolean;
  declare(declaration: Declaration, resolution: Resolution): void;
  checkSwitch(name: string): void;
  checkLinkAt(end: string): void;
  /** The port that stands for a host, or for a switch's port with no link. */
  portOf(place: string): number;
  /** The input that stands for a ping to a host or an address. */
  ping(from: string, to: string): { readonly port: number; readonly bytes: Uint8Array };
}
