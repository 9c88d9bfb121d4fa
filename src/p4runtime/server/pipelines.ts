import { create } from "@bufbuild/protobuf";
import type { Pipeline } from "../../arch/architecture.js";
import type { P4Info } from "../generated/p4info_pb.js";
import * as pb from "../generated/service_pb.js";
import { buildP4Info } from "../p4info/build.js";
import { fail, invalid } from "../status.js";
import { Device, type Surroundings } from "./device.js";
import { loadDeviceConfig, unwrap } from "./device-config.js";
import { reconcile } from "./reconcile.js";

const Action = pb.SetForwardingPipelineConfigRequest_Action;
const Wanted = pb.GetForwardingPipelineConfigRequest_ResponseType;

interface Installed {
  readonly config: pb.ForwardingPipelineConfig;
  readonly pipeline: Pipeline;
  readonly device: Device;
}

/** The program that a server starts with. */
export interface InitialProgram {
  readonly pipeline: Pipeline;
  /** By default, the program's own. */
  readonly p4info?: P4Info;
  /** What a client gets when it asks for the device config. */
  readonly deviceConfig?: Uint8Array;
}

/** The pipeline that forwards, and the one that is saved to follow it. */
export class Pipelines {
  private committed: Installed | undefined;
  private saved: Installed | undefined;

  constructor(
    private readonly surroundings: Surroundings,
    initial: InitialProgram | undefined,
  ) {
    if (initial === undefined) return;
    const { pipeline, p4info = buildP4Info(pipeline), deviceConfig } = initial;
    const config = create(pb.ForwardingPipelineConfigSchema, { p4info, p4DeviceConfig: deviceConfig });
    this.committed = { config, pipeline, device: new Device(pipeline, p4info, surroundings) };
  }

  /** The device that packets go through. */
  get forwarding(): Device | undefined {
    return this.committed?.device;
  }

  /** The device that reads and writes go to: a saved one takes them before it forwards. */
  get controlled(): Device {
    return (
      (this.saved ?? this.committed)?.device ?? fail("FAILED_PRECONDITION", "the switch has no pipeline yet")
    );
  }

  set({ action, config }: pb.SetForwardingPipelineConfigRequest): void {
    switch (action) {
      case Action.VERIFY:
        return void this.verify(config);
      case Action.VERIFY_AND_SAVE:
        this.saved = this.verify(config);
        return;
      case Action.VERIFY_AND_COMMIT:
        return this.commit(this.verify(config));
      case Action.COMMIT:
        if (config !== undefined) invalid("COMMIT takes no config");
        return this.commit(this.saved ?? fail("NOT_FOUND", "no config has been saved"));
      case Action.RECONCILE_AND_COMMIT: {
        const next = this.verify(config);
        if (this.committed !== undefined) reconcile(this.committed.device, next.device);
        return this.commit(next);
      }
      default:
        invalid("the request names no action that P4Runtime has");
    }
  }

  get(wanted: pb.GetForwardingPipelineConfigRequest_ResponseType): pb.ForwardingPipelineConfig | undefined {
    if (Wanted[wanted] === undefined) invalid(`there is no response type ${wanted}`);
    const config = (this.saved ?? this.committed)?.config;
    if (config === undefined || wanted === Wanted.ALL) return config;
    return create(pb.ForwardingPipelineConfigSchema, {
      cookie: config.cookie,
      p4info: wanted === Wanted.P4INFO_AND_COOKIE ? config.p4info : undefined,
      p4DeviceConfig: wanted === Wanted.DEVICE_CONFIG_AND_COOKIE ? config.p4DeviceConfig : undefined,
    });
  }

  close(): void {
    this.committed?.device.close();
  }

  /** An empty device config keeps the program that runs. */
  private verify(config: pb.ForwardingPipelineConfig | undefined): Installed {
    if (config?.p4info === undefined) invalid("the request needs a config with a P4Info");
    const program = unwrap(config.p4DeviceConfig);
    const pipeline = program.length > 0 ? loadDeviceConfig(program) : this.committed?.pipeline;
    if (pipeline === undefined) invalid("the device config is empty: give BMv2 JSON or P4 source");
    return { config, pipeline, device: new Device(pipeline, config.p4info, this.surroundings) };
  }

  private commit(next: Installed): void {
    this.close();
    this.committed = next;
    this.saved = undefined;
  }
}
