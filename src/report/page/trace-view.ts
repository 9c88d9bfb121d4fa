import { plural } from "../../base/plural.js";
import type { PagePacket, PageStep, PageTest } from "../page-data.js";
import { readPackets } from "./data.js";
import { element, note, place, type Content } from "./dom.js";
import { networkView } from "./network-view.js";

/** Deeper steps start folded. */
const OPEN_DEPTH = 6;

export function stepRow(tag: "div" | "summary", step: PageStep): HTMLElement {
  const row = element(
    tag,
    "step",
    element("span", "label", step.label),
    element("span", "text", step.text),
    place(step),
  );
  row.dataset["label"] = step.label;
  return row;
}

function tree(steps: readonly PageStep[]): HTMLElement {
  const root = element("div", "tree");
  const parents: HTMLElement[] = [root];
  steps.forEach((step, index) => {
    const parent = parents[step.depth] ?? root;
    if ((steps[index + 1]?.depth ?? 0) <= step.depth) return parent.append(stepRow("div", step));
    const inside = element("div", "inside");
    const fold = element("details", "", stepRow("summary", step), inside);
    fold.open = step.depth < OPEN_DEPTH;
    parent.append(fold);
    parents[step.depth + 1] = inside;
  });
  return root;
}

function outcomeOf({ steps, omittedSteps }: PagePacket): string {
  const ends = steps.flatMap(({ label, text }) => {
    if (label === "output") return text.split(",", 1);
    // A ping's own frames are no outputs, but they end at hosts too.
    if (label === "link")
      return (
        /> (\S+)/
          .exec(text)
          ?.slice(1)
          .filter((end) => !end.includes(":")) ?? []
      );
    return label === "drop" || label === "fault" ? [label] : [];
  });
  return [...new Set(ends), ...(omittedSteps > 0 ? ["..."] : [])].join(", ");
}

function packetView(test: PageTest, packet: PagePacket, open: boolean): HTMLElement {
  const { number, port, steps, omittedSteps } = packet;
  const origin = packet.capture === undefined ? "" : `   (packet ${packet.packet} of ${packet.capture})`;
  const text = element("span", "text", `${packet.place ?? `port ${port}`} → ${outcomeOf(packet)}${origin}`);
  const summary = element("summary", "step", element("b", "", `packet ${number}`), text, place(packet));
  const fold = element("details", "card packet", summary);
  const fill = () => {
    fold.append(element("div", "", networkView(test, steps, packet.place), tree(steps)));
    if (omittedSteps > 0)
      fold.append(note(`and ${plural(omittedSteps, "more step")}, which stf trace shows`));
  };
  fold.addEventListener("toggle", fill, { once: true });
  fold.open = open;
  return fold;
}

/** The packet behind the first failure starts unfolded, or else the first packet. */
function packetViews(test: PageTest, packets: readonly PagePacket[]): HTMLElement[] {
  const input = test.failures.find((failure) => failure.input !== undefined)?.input;
  const blamed = packets.find(
    ({ file, line, packet }) => file === input?.file && line === input.line && packet === input.packet,
  );
  return packets.map((packet) => packetView(test, packet, packet === (blamed ?? packets[0])));
}

export function packetsView(test: PageTest): Content {
  if (test.traces === undefined) return undefined;
  const { omittedPackets = 0 } = test;
  const list = element("div", "packets");
  readPackets(test).then(
    (packets) => list.append(...packetViews(test, packets)),
    (error: unknown) => list.append(note(`This browser cannot unpack the traces: ${String(error)}`)),
  );
  return [
    element("h3", "", "Packets"),
    list,
    omittedPackets > 0 && note(`and ${plural(omittedPackets, "more packet")}, which stf trace shows`),
  ];
}
