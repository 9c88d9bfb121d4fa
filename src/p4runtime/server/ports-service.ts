import { create, toBinary, type MessageInitShape } from "@bufbuild/protobuf";
import type { ServerDuplexStream, UntypedServiceImplementation } from "@grpc/grpc-js";
import { PortEventSchema, type PortRequest } from "../generated/ports_pb.js";
import { invalid, StatusError, statusOf } from "../status.js";
import { Channel, OpenCalls } from "./calls.js";
import type { PortWatcher, ServedSwitch } from "./served-switch.js";

type Call = ServerDuplexStream<PortRequest, Uint8Array>;

/** With this much waiting for a caller, its own packets wait too. */
const PAUSING_BACKLOG = 2 ** 20;
/** Others' packets cannot wait. To drop them could make a test pass, so the call ends. */
const FATAL_BACKLOG = 16 * 2 ** 20;

class Exchange implements PortWatcher {
  private readonly channel: Channel<PortRequest>;

  constructor(
    private readonly call: Call,
    private readonly served: ServedSwitch,
  ) {
    this.channel = new Channel(call, {
      receive: (request) => this.receive(request),
      closed: () => served.watchers.delete(this),
      sent: () => this.channel.backlog < PAUSING_BACKLOG && call.resume(),
    });
    served.watchers.add(this);
  }

  left(port: number, data: Uint8Array): void {
    this.send({ case: "packet", value: { port, data } });
  }

  private receive({ request }: PortRequest): void {
    if (request.case === undefined) invalid("the request is neither a packet nor a barrier");
    try {
      if (request.case === "barrier") this.send(request);
      else this.served.receive(request.value.port, request.value.data);
    } catch (error) {
      this.send({ case: "fault", value: statusOf(error).message });
    }
    if (this.channel.backlog >= PAUSING_BACKLOG) this.call.pause();
  }

  private send(event: MessageInitShape<typeof PortEventSchema>["event"]): void {
    if (this.channel.backlog < FATAL_BACKLOG)
      this.channel.send(toBinary(PortEventSchema, create(PortEventSchema, { event })));
    else
      this.channel.abort(
        new StatusError("RESOURCE_EXHAUSTED", "the caller does not read the packets that leave"),
      );
  }
}

export function portsService(served: ServedSwitch): UntypedServiceImplementation {
  const exchanges = new OpenCalls();
  return {
    Exchange(call: Call) {
      if (exchanges.admit(call)) new Exchange(call, served);
    },
  };
}
