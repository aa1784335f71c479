/** Changes that a person makes at the shell, while the daemon runs. */
import { deepEqual, match } from "node:assert/strict";
import { extra, withDocument } from "../../agent/declared/rig.ts";
import { BROAD } from "../../agent/transaction/changes.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import { BASE, SECOND, type Simulation, section } from "../../lab/sim/simulation.ts";
import type { Kind } from "./kind.ts";
import type { Scene } from "./scene.ts";

const EDIT = "/usr/bin/edit";
const GUARD_EDIT = ["guard", "--", EDIT];
const STAGED = { "/tmp/.uci/system": "system.system.hostname='staged'\n" };

/** As careless as a command can be: it rewrites a package in place, and syncs nothing. */
function installEdit({ programs, disk }: SimRouter): void {
  const effect = (): void => {
    disk.write("/etc/config/system", section("system", "system", { hostname: "edited" }), {
      mode: 0o600,
    });
    disk.write("/etc/config/extra", section("thing", "main", { size: 1 }), { mode: 0o644 });
    disk.remove("/etc/config/dhcp");
  };
  programs.define(EDIT, { effect });
}

function stage({ disk }: SimRouter): void {
  for (const [path, text] of Object.entries(STAGED)) disk.put(path, text);
}

async function succeeds(router: SimRouter, args: readonly string[]): Promise<boolean> {
  return (await router.belay(...args)).code === 0;
}

async function guardAndConfirm({ router, facts }: Scene, guard: readonly string[]): Promise<void> {
  if (!(await succeeds(router, guard))) return;
  facts.proven = true;
  facts.promised = await succeeds(router, ["confirm"]);
}

function guardStaged(scene: Scene): Promise<void> {
  stage(scene.router);
  return guardAndConfirm(scene, ["guard"]);
}

/** Its journal names a created file, which would be removed if that journal ever came back. */
async function confirmEdit(sim: Simulation): Promise<void> {
  installEdit(sim.router);
  for (const args of [GUARD_EDIT, ["confirm"]]) deepEqual(await succeeds(sim.router, args), true);
  await sim.pass(SECOND);
}

const GUARDED = {
  from: BASE,
  to: BASE,
  awaitsPerson: true,
  prepare: ({ router }: Simulation) => installEdit(router),
  equip: installEdit,
} as const;

const hasName = (name: string) => (router: SimRouter) =>
  deepEqual(router.uci("system.system.hostname"), name);

const HASH = `$6$salt$${"h".repeat(86)}`;
const DOCUMENT = extra({ size: "2" }, { root: { password_hash: HASH } });

const DECLARED = {
  from: BASE,
  to: BASE,
  prepare: ({ router }: Simulation) => router.disk.put("/etc/shadow", "root::0:::::\n"),
  verify: (router: SimRouter) =>
    deepEqual(
      [router.uci("extra.main.size"), router.disk.read("/etc/shadow")],
      ["2", `root:${HASH}:0:::::\n`],
    ),
} as const;

export const LOCAL_KINDS: readonly Kind[] = [
  {
    ...GUARDED,
    name: "a guarded command, confirmed",
    act: (scene) => guardAndConfirm(scene, GUARD_EDIT),
    verify: hasName("edited"),
  },
  {
    ...GUARDED,
    name: "a guarded command, left to its countdown",
    act: async ({ router }) => void (await router.belay(...GUARD_EDIT)),
    verify: (router) => match(router.log(), /create \/etc\/config\/extra.*was rolled back/s),
  },
  {
    ...GUARDED,
    name: "a guarded command, rolled back by hand",
    act: async ({ router }) => {
      if (await succeeds(router, GUARD_EDIT)) await router.belay("rollback");
    },
    verify: (router) => match(router.log(), /\[undone-by-hand\]/),
  },
  {
    ...GUARDED,
    name: "staged changes, guarded and confirmed",
    act: guardStaged,
    verify: hasName("staged"),
  },
  {
    ...GUARDED,
    name: "a second guard, while the first one's clean-up is unsynced",
    prepare: confirmEdit,
    act: guardStaged,
    verify: hasName("staged"),
  },
  {
    name: "a return to an earlier generation",
    from: BASE,
    prepare: async (sim) => void (await sim.push(BROAD)),
    to: BROAD,
    act: async ({ router, facts }) => {
      facts.promised = await succeeds(router, ["rollback", "1"]);
    },
    verify: hasName("lab-router"),
  },
  {
    ...DECLARED,
    name: "a document, applied and confirmed by the controller",
    act: async ({ router, facts }) => {
      facts.promised = (await withDocument(router, "apply", DOCUMENT)).code === 0;
    },
  },
  {
    ...DECLARED,
    name: "a document, staged for a moment",
    act: async ({ router, sim }) => {
      const at = Math.ceil(router.wall() / SECOND) + 3;
      await withDocument(router, "apply", DOCUMENT, "--at", `${at}`);
      await sim.pass(5 * SECOND);
    },
  },
];
