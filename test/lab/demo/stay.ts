import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Lab } from "../lab.ts";
import { servePage } from "../luci/server.ts";
import { shellWord } from "../router/calls.ts";
import { Disk } from "../router/disk.ts";
import { programPath } from "../router/program.ts";
import { WITH_WIFI } from "./configurations.ts";
import type { Narrator } from "./narrator.ts";
import { readServedFolder, watchServedFolder } from "./served-folder.ts";

const COMMANDS = ["status", "sync", "health", "export --uci"];

const UPLINK_TO_EDIT = `# Change eth1 to eth2 and save, to lock the router out and watch it come back.
config interface 'wan'
	option device 'eth1'
	option proto 'dhcp'
`;

/** Hands the lab to a person: serves a folder that they can edit, and tells what follows. */
export async function stay(lab: Lab, tell: Narrator): Promise<never> {
  const { router, controller } = lab;
  const served = new Disk(join(router.folder, "served"));
  const files = { ...WITH_WIFI, "etc/config/network": UPLINK_TO_EDIT };
  for (const [path, text] of Object.entries(files)) served.write(path, text.trimStart());
  const changedFiles = watchServedFolder(served.root);
  await lab.push(readServedFolder(served.root));

  tell.heading("Your turn");
  tell.say("The controller now serves the files in this folder. Edit, add or delete some:");
  tell.quote(
    Object.keys(files)
      .map((path) => served.path(path))
      .join("\n"),
  );
  tell.say("In another terminal, ask belay about the router:");
  const [program, root] = [programPath(), router.root].map(shellWord);
  tell.quote(COMMANDS.map((command) => `${program} ${command} --root ${root}`).join("\n"));
  tell.say("Or open its LuCI page, here inside a stand-in for LuCI:");
  tell.quote((await servePage(router)).address("admin"));
  tell.say("What happens appears below. Ctrl-C stops everything and deletes both folders.");

  let reports = controller.reports.length;
  let linkUp = router.link.up;
  while (router.daemon.running) {
    await sleep(200);
    tell.showLog();
    const changed = changedFiles();
    if (changed) {
      tell.heading("The served files changed");
      lab.offer(changed);
    }
    if (router.link.up !== linkUp) tell.say(linkUp ? "The link is down." : "The link is up.");
    linkUp = router.link.up;
    for (const { status } of controller.reports.slice(reports)) {
      tell.say(`The controller shows "${status}".`);
    }
    reports = controller.reports.length;
  }
  throw new Error(router.describeLog());
}
