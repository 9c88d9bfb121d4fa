import { Refusal } from "../base/diagnostics.js";
import { impossible } from "../base/invariant.js";
import { parseValue, valueField } from "../control/literals.js";
import { NameIndex } from "../control/names.js";
import type * as pb from "../p4runtime/generated/service_pb.js";
import { TargetLost } from "../target/external/device.js";
import { Inbox } from "../target/p4runtime/client/inbox.js";
import { Session } from "../target/p4runtime/client/session.js";
import { RemoteControl } from "../target/p4runtime/control/control.js";
import { pipelineFor } from "../target/p4runtime/pipeline.js";
import { Unsupported, type Switch } from "../target/target.js";
import { guarded } from "./boundary.js";
import { ReceivingController } from "./digests.js";
import { textOf, wholeNumber } from "./entries.js";
import type { ConnectOptions, PacketIn, RemoteSwitch } from "./p4runtime-types.js";
import { loadableOf } from "./program.js";
import { RemoteDigests } from "./remote-digests.js";
import { bytesOf } from "./snippets.js";
import type { Program, Values } from "./types.js";
import { millisecondsOf } from "./waiting.js";

const ADDRESS = /^(\[[\da-f:.]+\]|[\w.-]+):\d{1,5}$/i;

/** An operation may be several calls, so each waits for the one before it. */
function inTurn(control: RemoteControl): Switch {
  let latest: Promise<unknown> = Promise.resolve();
  return {
    apply(operation) {
      const reply = latest.then(() => {
        const { ending } = control.session.stream;
        return ending === undefined ? control.apply(operation) : Promise.reject(ending);
      });
      latest = reply.catch(() => undefined);
      return reply;
    },
    advance() {
      throw new Unsupported("the clock of a remote switch cannot be moved");
    },
    send: () => impossible("a controller sends no packet"),
    settle: () => undefined,
    close: () => undefined,
  };
}

class P4RuntimeSwitch extends ReceivingController implements RemoteSwitch {
  /** A packet-out has no answer, so the device's complaints about one come this way too. */
  private readonly packets = new Inbox<pb.PacketIn | Refusal>();

  constructor(
    private readonly control: RemoteControl,
    private readonly remoteDigests: RemoteDigests,
  ) {
    super(control.binding.schema, inTurn(control), remoteDigests);
    const { packets } = this;
    const { lists } = remoteDigests;
    control.session.stream.listener = {
      received(update) {
        if (update.case === "packet") packets.put(update.value);
        if (update.case === "digest") lists.put(update.value);
        if (update.case === "error")
          packets.put(new Refusal(`the device refuses a message: ${update.value.message}`));
      },
      ended: (error) => [packets, lists].forEach((inbox) => inbox.fail(error)),
    };
  }

  sendPacketOut(payload: Uint8Array | string, values: Values = {}): Promise<void> {
    return guarded(() => {
      const { binding, session } = this.control;
      const fields = new NameIndex(binding.packetOut.fields, "metadata", "'packet_out'");
      const given = new Map(
        Object.entries(values).map(([name, value]) => [fields.find(name), textOf(value)]),
      );
      const metadata = fields.items.map((field) => ({
        metadataId: field.id,
        value: field.codec.encode(parseValue(given.get(field) ?? "0", valueField(field.name, field.width))),
      }));
      session.stream.send({ case: "packet", value: { payload: bytesOf(payload, this.schema), metadata } });
    });
  }

  nextPacketIn(timeout?: string): Promise<PacketIn | undefined> {
    return guarded(async () => {
      const packet = await this.packets.take(millisecondsOf(timeout));
      if (packet === undefined) return undefined;
      if (packet instanceof Refusal) throw packet;
      const metadata = this.control.binding.packetIn.fields.flatMap(({ id, name, label, codec }) => {
        const found = packet.metadata.find(({ metadataId }) => metadataId === id);
        return found ? [[name, codec.decode(found.value, label)] as const] : [];
      });
      return { payload: new Uint8Array(packet.payload), metadata: Object.fromEntries(metadata) };
    });
  }

  async close(): Promise<void> {
    for (const inbox of [this.packets, this.remoteDigests.lists])
      inbox.fail(new TargetLost("the connection is closed"));
    await this.control.session.close();
  }
}

export async function connectTo(
  address: string,
  program: Program,
  options: ConnectOptions,
): Promise<RemoteSwitch> {
  const { pipeline: choice = "keep", timeout = "20s" } = options;
  if (!ADDRESS.test(address)) throw new Refusal(`'${address}' is no address`, "write HOST:PORT");
  if (!["keep", "load"].includes(choice))
    throw new Refusal(`'pipeline' is "keep" or "load", not '${choice}'`);
  const loadable = loadableOf(program);
  const session = new Session({
    address,
    tls: options.tls,
    deviceId: wholeNumber(options.deviceId ?? 1, "device id", Number.MAX_SAFE_INTEGER),
    electionId: wholeNumber(options.electionId ?? 1, "election id", Number.MAX_SAFE_INTEGER),
    timeouts: { connect: millisecondsOf(timeout), reply: millisecondsOf(timeout) },
  });
  try {
    await session.becomePrimary();
    const pipeline = await pipelineFor(session, { ...options, pipeline: choice }, loadable);
    const control = new RemoteControl(session, { ...pipeline, schema: loadable.pipeline, priorityShift: 0 });
    if (choice === "load") await control.apply({ kind: "resetState" });
    return new P4RuntimeSwitch(control, new RemoteDigests(control));
  } catch (error) {
    await session.close();
    throw error;
  }
}
