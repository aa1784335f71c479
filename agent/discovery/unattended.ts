/** Discovery with nobody to ask: the server must prove by TLS that it may have the secret. */
import { serverOf } from "../net/failure.ts";
import { Refusal } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import type { Settings } from "../settings/settings.ts";
import type { Files } from "../world/files.ts";
import { findControllers } from "./find.ts";

const SYSTEM_TRUST = /^\/etc\/ssl(?:\/certs(?:\/ca-certificates\.crt)?|\/cert\.pem)\/*$/;
/** Beyond these, a file or folder is a copy of the public authorities under another name. */
const MOST_BYTES = 32_768;
const MOST_FILES = 40;

/** A public authority gives anyone a certificate for a name of their own. */
function isPublic(files: Files, path: string): boolean {
  const real = files.resolve(path);
  if (SYSTEM_TRUST.test(path) || SYSTEM_TRUST.test(real)) return true;
  const stat = files.stat(real);
  return stat?.kind === "folder"
    ? files.list(real).length > MOST_FILES
    : (stat?.size ?? 0) > MOST_BYTES;
}

function plainName(host: string): string {
  return host.toLowerCase().replace(/\.?(?::\d+)?$/, "");
}

/** The URL of a controller that may be sent the secret. Throws when there is none. */
export async function discoverUnattended(
  { world, stop }: Session,
  { controller, belay }: Settings,
): Promise<string> {
  const allowed = belay.discover_host.map(plainName);
  const trusted = [controller.cacert, controller.capath].filter((path) => path !== undefined);
  const isPrivate = trusted.length > 0 && !trusted.some((path) => isPublic(world.files, path));
  if (!controller.verify_ssl || !(isPrivate || allowed.length > 0)) {
    throw new Refusal(
      "bad-settings",
      "discover needs verify_ssl on, and either a private cacert or capath, or a discover_host",
    );
  }
  const [found] = await findControllers(
    world,
    stop,
    controller,
    (url) => allowed.length === 0 || allowed.includes(plainName(serverOf(url))),
  );
  if (!found)
    throw new Refusal("no-controller", "no controller with a trusted certificate was found");
  return found.url;
}
