import type { SimRouter } from "../../lab/sim/router.ts";
import { SECOND, Simulation } from "../../lab/sim/simulation.ts";

const FILE = "/tmp/document.json";

/** Runs `belay COMMAND FILE FLAGS` on a document. */
export function withDocument(
  router: SimRouter,
  command: string,
  document: object,
  ...flags: string[]
) {
  router.disk.put(FILE, JSON.stringify(document));
  return router.belay(command, FILE, ...flags);
}

/** A document that sets options of the section `extra.main`. */
export function extra(options: object, belay?: object) {
  return { extra: [{ config_name: "thing", config_value: "main", ...options }], belay };
}

/** A running router that has no controller. `keep` applies a document for good. */
export async function standalone() {
  const sim = new Simulation();
  const router = sim.addRouter();
  router.disk.remove("/etc/config/openwisp");
  router.boot();
  await sim.pass(SECOND);
  const keep = async (document: object) => {
    const result = await withDocument(router, "apply", document, "--no-confirm");
    if (result.code !== 0) throw new Error(result.stderr);
    return result;
  };
  return { sim, router, keep };
}
