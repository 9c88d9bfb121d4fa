// Arbitration, and the calls that name no entity.
import { electionIdOf, uint128 } from "../../p4runtime/election-id.js";
import {
  GetForwardingPipelineConfigRequest_ResponseType as Wanted,
  SetForwardingPipelineConfigRequest_Action as Action,
  type MasterArbitrationUpdate,
} from "../../p4runtime/generated/service_pb.js";
import type { CodeName } from "../../p4runtime/status.js";
import { codeNamed } from "../../target/p4runtime/client/channel.js";
import { updateOf } from "../../target/p4runtime/client/session.js";
import { asEntity } from "./probe.js";
import { demand, demandCode, type Rule } from "./rule.js";

function demandAdvisory(
  whom: string,
  advisory: MasterArbitrationUpdate | undefined,
  wanted: CodeName,
  primaryId: bigint,
): void {
  demand(advisory !== undefined, `${whom} is told nothing`);
  const code = codeNamed(advisory.status?.code ?? 0);
  demand(code === wanted, `${whom} must be told ${wanted}, but is told ${code}`);
  const id = electionIdOf(advisory);
  demand(id === primaryId, `${whom} must be told the election id ${primaryId}, but is told ${id ?? "none"}`);
}

export const SERVICE_RULES: readonly Rule[] = [
  {
    name: "a stream to an unknown device ends with NOT_FOUND",
    section: "5.3",
    check: (probe) =>
      probe.withRival((rival) =>
        demandCode("an unknown device id", rival.arbitrate(probe.otherDeviceId, 1n), "NOT_FOUND"),
      ),
  },
  {
    name: "two controllers cannot have one election id",
    section: "5.3",
    check: (probe) =>
      probe.withRival((rival) => {
        const { deviceId, electionId } = probe.session;
        return demandCode(
          "an election id that is in use",
          rival.arbitrate(deviceId, electionId),
          "INVALID_ARGUMENT",
        );
      }),
  },
  {
    name: "a lower election id makes a backup",
    section: "5.4",
    check: (probe) =>
      probe.withRival(async (rival) => {
        const { deviceId, electionId } = probe.session;
        demandAdvisory(
          "a backup",
          await rival.arbitrate(deviceId, electionId - 1n),
          "ALREADY_EXISTS",
          electionId,
        );
      }),
  },
  {
    name: "a higher election id makes a new primary, and the old one is told",
    section: "5.4",
    check: (probe) =>
      probe.withRival(async (rival) => {
        const { deviceId, electionId, stream, channel } = probe.session;
        stream.advisories.clear();
        demandAdvisory(
          "the new primary",
          await rival.arbitrate(deviceId, electionId + 1n),
          "OK",
          electionId + 1n,
        );
        const news = await stream.advisories.take(channel.options.timeouts.reply);
        demandAdvisory("the old primary", news, "ALREADY_EXISTS", electionId + 1n);
      }),
  },
  {
    name: "a backup cannot write",
    section: "12",
    check: (probe) =>
      probe.withRival(async (rival) => {
        const { deviceId, electionId, channel } = probe.session;
        const sample = probe.sample();
        await rival.arbitrate(deviceId, electionId - 1n);
        const updates = [updateOf("INSERT", asEntity(sample.entry()))];
        const write = channel.write({ deviceId, electionId: uint128(electionId - 1n), updates });
        await demandCode("a backup's write", write, "PERMISSION_DENIED");
        await probe.demandEntries(sample, [], "after a backup's write");
      }),
  },
  {
    name: "a write to an unknown device gives NOT_FOUND",
    section: "12",
    check({ session, otherDeviceId: deviceId }) {
      return demandCode(
        "an unknown device id",
        session.channel.write({ ...session.identity, deviceId }),
        "NOT_FOUND",
      );
    },
  },
  {
    name: "only the primary sets the pipeline",
    section: "14",
    check({ session: { channel, deviceId, electionId }, binding: { p4info } }) {
      const request = {
        deviceId,
        electionId: uint128(electionId - 1n),
        action: Action.VERIFY,
        config: { p4info },
      };
      return demandCode("another election id", channel.setPipeline(request), "PERMISSION_DENIED");
    },
  },
  {
    name: "VERIFY needs a config",
    section: "14",
    check({ session: { channel, identity } }) {
      const call = channel.setPipeline({ ...identity, action: Action.VERIFY });
      return demandCode("VERIFY without a config", call, "INVALID_ARGUMENT");
    },
  },
  {
    name: "the pipeline is read by response type",
    section: "15",
    async check({ session, binding }) {
      const tables = (await session.readP4Info())?.tables ?? [];
      const isWhole = binding.tables.all.every(({ id }) =>
        tables.some(({ preamble }) => preamble?.id === id),
      );
      demand(isWhole, "P4INFO_AND_COOKIE must give the P4Info, but a table is missing");
      const { config } = await session.channel.getPipeline({
        deviceId: session.deviceId,
        responseType: Wanted.COOKIE_ONLY,
      });
      demand(!config?.p4info && !config?.p4DeviceConfig.length, "COOKIE_ONLY gives more than the cookie");
    },
  },
  {
    name: "Capabilities gives a version",
    section: "17",
    async check({ session }) {
      const { p4runtimeApiVersion: version } = await session.channel.capabilities();
      demand(/^\d+\.\d+\.\d+/.test(version), `${JSON.stringify(version)} is no semantic version`);
    },
  },
];
