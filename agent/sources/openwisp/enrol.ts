/** Registering, and keeping what the controller gives in return. */
import { tolerate } from "../../problems/explain.ts";
import { readInterfaces } from "../../router/network.ts";
import { announce, hook, hotplug, runAll } from "../../services/hooks.ts";
import type { Session } from "../../session.ts";
import { writeControllerSettings } from "../../settings/write.ts";
import { writeNote } from "../../store/run-folder.ts";
import { unless } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import type { Answer } from "../poll.ts";
import { register, type Server } from "./client.ts";
import { registrationFacts } from "./identity.ts";
import { managementIp } from "./management-ip.ts";
import type { Registration } from "./replies.ts";

export async function currentManagementIp(
  world: World,
  server: Server,
): Promise<string | undefined> {
  const name = server.management_interface;
  return name && managementIp(world, name, await readInterfaces(world));
}

/** Asks the controller for an identity, and stores nothing. */
export async function requestIdentity(
  session: Session,
  server: Server,
): Promise<Answer<Registration>> {
  const { world, stop } = session;
  const facts = await registrationFacts(session, server);
  const management_ip = await currentManagementIp(world, server);
  const answer = await unless(stop, register(world, server, { ...facts, management_ip }));
  if (!answer.ok && answer.problem.code === "registration-refused") {
    await announce(session, "registration-failed");
  }
  return answer;
}

/**
 * Stores the identity in one write. The secret goes with the same write, so that nothing can
 * lead to registering again.
 */
export async function adoptIdentity(
  session: Session,
  server: Server,
  { uuid, key }: Registration,
): Promise<void> {
  const { world } = session;
  const { files } = world;
  await writeControllerSettings(world, { url: server.url, uuid, key, shared_secret: undefined });
  // Registering has told the controller all that update-info would.
  tolerate(world.log, "note the registration", () => writeNote(files, "informed", {}));
  await runAll(session, [
    ...hotplug(files, "post-registration"),
    ...hook(files, server.post_registration_hook, { UUID: uuid, KEY: key }),
  ]);
}

export function describeRegistration({ isNew, hostname, uuid }: Registration): string {
  const name = hostname === undefined ? "" : ` ${hostname}`;
  return `registered as ${isNew ? "new" : "existing"} device${name}, id ${uuid}`;
}
