/** The checks that differ on a router whose source is a signed document. */
import { explainError } from "../problems/explain.ts";
import type { SettingsReading } from "../settings/read.ts";
import { shownUrl } from "../settings/url.ts";
import type { Server } from "../sources/openwisp/client.ts";
import { type Place, placeOf } from "../sources/static/place.ts";
import { staticProbe } from "../sources/static/probe.ts";
import { readTrusted } from "../sources/static/signature.ts";
import { readAttempt } from "../store/attempt.ts";
import { readHead } from "../store/record.ts";
import type { World } from "../world/world.ts";
import type { Finding } from "./finding.ts";
import type { OtherSource } from "./way.ts";

/** Without a `server` the settings are too poor to ask one. */
export function examineStatic(
  world: World,
  { settings, problems, damaged }: SettingsReading,
): { settings: Finding; server?: Server; source?: OtherSource } {
  try {
    const place = placeOf(world, settings, (path) => world.files.read(path));
    const { keys, faults } = readTrusted(world.files, settings.belay.trusted_key);
    const found = [...problems, ...faults.map(explainError)];
    if (damaged || keys.length === 0) return { settings: { detail: "", failures: found } };
    return {
      settings: {
        detail: `${shownUrl(place.url)}, as ${place.hostname} or ${place.mac}`,
        warnings: found,
      },
      server: { ...settings.controller, url: place.url },
      source: sourceAt(world, place),
    };
  } catch (error) {
    return { settings: { detail: "", failures: [...problems, explainError(error)] } };
  }
}

function sourceAt({ files }: World, place: Place): OtherSource {
  return {
    async ask(world): ReturnType<OtherSource["ask"]> {
      const result = await staticProbe(world, place)(undefined).result;
      return result.ok ? {} : { problem: result.problem };
    },
    judge: ({ problem }): Finding => ({
      detail: "signed by a trusted key, current, and for this router",
      failures: [problem ?? readAttempt(files, readHead(files)).failure?.problem],
    }),
  };
}
