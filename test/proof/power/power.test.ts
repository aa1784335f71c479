import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { Explorer } from "./explorer.ts";
import { kindNamed } from "./kinds.ts";
import { LEADS, searchesFor } from "./leads.ts";
import { breakWithout, FIRST_CUTS, noteSites, writtenSites } from "./syncs.ts";

const AGENT = fileURLToPath(new URL("../../../agent", import.meta.url));
const SAMPLE = { seed: 1, recoveryCuts: 0.03, kills: 0.05, faults: 0.02, compound: 0.05 };

describe("the promises hold at every first cut, and in a sample of later cuts, kills and faults", () => {
  it.each([
    "a changed package",
    "a new file in new folders",
    "registration, and a refused first archive",
    "a lockout and its rollback",
    "staged changes, guarded and confirmed",
  ])("for %s", async (name) => {
    const counts = await Explorer.explore(kindNamed(name), SAMPLE);
    expect(counts.firstCuts).toBeGreaterThan(20);
    expect(counts.faults).toBeGreaterThan(0);
  });
});

describe("the proof has teeth", () => {
  const kind = kindNamed("a changed package");
  const firstSiteIn = (file) => writtenSites(AGENT).find((site) => site.startsWith(file));

  it.each([
    ["a file that replaces another", "store/replace.ts"],
    ["a snapshot", "transaction/stage.ts"],
  ])("it fails if %s is not synced", async (_what, file) => {
    expect(await breakWithout(firstSiteIn(file), kind, FIRST_CUTS)).toMatch(/the power fails/);
  });

  it("it fails if the old agent's state can come back after a takeover", async () => {
    const takeover = kindNamed("a takeover, and a change that brings former values back");
    const story = await breakWithout(firstSiteIn("takeover/commit.ts"), takeover, FIRST_CUTS);
    expect(story).toMatch(/neither old .* nor new/);
  });

  it("it spends no search on a sync that no kind reaches", () => {
    expect(searchesFor("takeover/commit.ts:1", [])).toEqual([]);
  });

  it.each([...LEADS])("its leads for %s name a file that syncs, and real kinds", (file, leads) => {
    expect(firstSiteIn(`${file}:`)).toBeDefined();
    for (const [name] of leads) expect(() => kindNamed(name)).not.toThrow();
  });

  it("it knows each sync by its line in the source", async () => {
    const sites = new Set<string>();
    await Explorer.explore(kind, { ...FIRST_CUTS, seed: 1, hook: noteSites(sites) });
    expect(sites.size).toBeGreaterThan(5);
    expect(writtenSites(AGENT)).toEqual(expect.arrayContaining([...sites]));
  });
});
