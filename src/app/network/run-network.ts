import type { Pipeline } from "../../arch/architecture.js";
import { refuse } from "../../base/diagnostics.js";
import { runInTurn } from "../exec/command.js";
import { runHostCommands } from "../exec/host-commands.js";
import { canHaveRealHosts, RealHosts } from "../exec/real-hosts.js";
import { provideSwitchCli } from "../exec/switch-cli.js";
import type { AppTarget } from "../package/manifest.js";
import type { Session } from "../session.js";
import type { NetworkPlan } from "./layout.js";
import { LogFolder } from "./logs.js";
import { planMultiswitch } from "./multiswitch.js";
import { describeLayout, PromptCommands } from "./prompt-commands.js";
import { runPrompt } from "./prompt.js";
import { planStar } from "./star.js";
import { Testbed } from "./testbed.js";

/** Reads all of a target's settings, so that no command runs for one that is wrong. */
export function planNetwork({ backend, settings }: AppTarget, session: Session): NetworkPlan {
  const plan: NetworkPlan = {
    span: settings.span,
    hostCommands: [],
    after: [],
    cli: true,
    pcapDump: settings.get("pcap_dump")?.flag() ?? false,
    switchLog: settings.get("bmv2_log")?.flag() ?? false,
    ...(backend === "mininet" ? planStar(settings, session) : planMultiswitch(settings, session)),
  };
  const [first] = plan.hostCommands;
  if (session.options.exec && !canHaveRealHosts()) {
    if (first !== undefined) refuse(first.command.span, "a host's command can run only as root on Linux");
    session.warn(undefined, "the hosts are simulated, since real ones need root on Linux");
  }
  return plan;
}

/** In p4app's order: the switches are set up, then come the prompt, the hosts' commands, and `after`. */
export async function runNetwork(plan: NetworkPlan, pipeline: Pipeline, session: Session): Promise<void> {
  const { exec } = session.options;
  const { hostCommands, after } = plan;
  const { layout, configure } = plan.build(pipeline);
  const logs = new LogFolder(plan.pcapDump || plan.switchLog, session);
  const testbed = new Testbed(layout.topology, pipeline, plan, logs, session);
  configure(testbed);
  session.say(describeLayout(layout));
  if (session.isInterrupted) return;

  if (exec) await provideSwitchCli(testbed, session);
  const hosts = exec && canHaveRealHosts() ? await RealHosts.start(layout, testbed, session) : undefined;
  const hasCommands = hostCommands.length + after.length > 0;
  if ((plan.cli || !exec || !hasCommands) && !session.isInterrupted) {
    const anyRan = await runPrompt(new PromptCommands(layout, testbed, hosts, session), session);
    if (!anyRan && !hasCommands && !session.isInterrupted) {
      session.warn(
        undefined,
        "the network was built, and nothing was tried on it",
        "give the prompt a command, such as pingall",
      );
    }
  }
  if (hosts !== undefined) await runHostCommands(hostCommands, { layout, hosts, logs }, session);
  else for (const { host, command } of hostCommands) session.leaveOut([command], host);
  await runInTurn(after, "after", session);
}
