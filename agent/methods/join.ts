import { Refusal } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { readSettings } from "../settings/read.ts";
import { normaliseUrl, withoutCredentials } from "../settings/url.ts";
import { writeControllerSettings } from "../settings/write.ts";
import { asDevice, type Device, fetchChecksum, type Server } from "../sources/openwisp/client.ts";
import { adoptIdentity, currentManagementIp, requestIdentity } from "../sources/openwisp/enrol.ts";
import type { Registration } from "../sources/openwisp/replies.ts";
import { refuseOldAgent } from "../takeover/old-agent.ts";
import { takeOver } from "../takeover/takeover.ts";
import { unless } from "../world/wait.ts";
import { nudgeDaemon } from "./nudge.ts";

export interface Joined extends Omit<Registration, "key"> {
  readonly url: string;
  readonly daemonRunning: boolean;
}

/**
 * Joins the controller at `typedUrl`. An identity that the router already has is replaced only by
 * one that the controller has just given, so a typing mistake loses nothing.
 */
export async function join(session: Session, typedUrl: string, secret?: string): Promise<Joined> {
  const { world } = session;
  const { settings, problems, damaged } = readSettings((path) => world.files.read(path));
  const unreadable = damaged ? problems.find(({ code }) => code === "damaged-config") : undefined;
  if (unreadable) throw new Refusal(unreadable.code, unreadable.message);

  const url = normaliseUrl(typedUrl);
  // The old checksum belongs to the identity that the router has now.
  refuseOldAgent(world.files);
  await takeOver(world);
  const shared_secret = secret?.trim() || settings.controller.shared_secret;
  const server = { ...settings.controller, url, shared_secret };
  const device = asDevice(server);
  const { uuid, hostname, isNew } =
    device && !secret ? await rejoin(session, device) : await joinAnew(session, server, !!device);
  const daemonRunning = nudgeDaemon(world, "SIGUSR1");
  return { url: withoutCredentials(url), uuid, hostname, isNew, daemonRunning };
}

/** With no secret: keeps the identity, if the controller at this URL knows it. */
async function rejoin({ world, stop }: Session, device: Device): Promise<Registration> {
  const managementIp = await currentManagementIp(world, device);
  const answer = await unless(stop, fetchChecksum(world, device, { managementIp }));
  if (!answer.ok) throw new Refusal(answer.problem.code, answer.problem.message);
  await writeControllerSettings(world, { url: device.url });
  return { uuid: device.uuid, key: device.key, hostname: undefined, isNew: false };
}

async function joinAnew(
  session: Session,
  server: Server,
  hasIdentity: boolean,
): Promise<Registration> {
  const { url, shared_secret } = server;
  if (!shared_secret) {
    const message =
      "the shared secret is missing; it is in the organization's settings on the controller";
    throw new Refusal("not-joined", message);
  }
  const answer = await requestIdentity(session, server);
  if (answer.ok) {
    await adoptIdentity(session, server, answer.value);
    return answer.value;
  }
  if (!hasIdentity) {
    await writeControllerSettings(session.world, { url, shared_secret });
    nudgeDaemon(session.world, "SIGHUP");
  }
  const kept = hasIdentity
    ? "The router keeps its former controller"
    : "The settings are saved, and the daemon goes on trying";
  throw new Refusal(answer.problem.code, `${answer.problem.message}. ${kept}`);
}
