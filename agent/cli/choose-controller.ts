/** `join --discover`: shows what is on the network, and lets the person choose. */
import { decodeText } from "../../ubus-bindings/text.ts";
import { findControllers, type Security } from "../discovery/find.ts";
import { Refusal } from "../problems/problem.ts";
import { readSettings } from "../settings/read.ts";
import { withoutCredentials } from "../settings/url.ts";
import { Flag } from "../world/wait.ts";
import { columns } from "./columns.ts";
import type { Invocation } from "./command.ts";

const SECURITY: Record<Security, string> = {
  verified: "HTTPS, certificate verified",
  unverified: "HTTPS, certificate NOT verified: it could be anyone",
  plain: "plain HTTP: it could be anyone, and the secret would travel unencrypted",
};

/** Undefined when none was chosen. */
export async function chooseController({
  launch,
  world,
  flags,
  print,
}: Invocation): Promise<string | undefined> {
  const { terminal } = launch;
  const { controller } = readSettings((path) => world.files.read(path)).settings;
  const found = await findControllers(world, new Flag(), controller);
  if (found.length === 0)
    throw new Refusal("no-controller", "no controller was found by DNS or mDNS");
  const rows = found.map(({ url, via, security }, index) => [
    `${index + 1}`,
    url,
    via,
    SECURITY[security],
  ]);
  print({ controllers: found }, columns(rows));

  let answer = "";
  if (terminal.interactive && terminal.read && !flags.has("json")) {
    if (controller.url) terminal.out(`Joining replaces ${withoutCredentials(controller.url)}.\n`);
    const choices = found.length > 1 ? "Its number, or Enter for none:" : "[y/N]";
    terminal.out(`The one you join gets the secret and controls this router. Join? ${choices} `);
    answer = decodeText(await terminal.read(1)).trim();
  }
  const chosen = found.find(
    (_, index) => answer === `${index + 1}` || (found.length === 1 && /^y(?:es)?$/i.test(answer)),
  );
  if (chosen?.security === "unverified" && controller.verify_ssl) {
    throw new Refusal("tls-failed", `the certificate of ${chosen.url} is not trusted`);
  }
  if (!chosen) terminal.err("Nothing was joined. `belay join URL SECRET` joins without asking.\n");
  return chosen?.url;
}
