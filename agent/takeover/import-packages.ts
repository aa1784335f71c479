/** Ledger entries for the UCI packages of openwisp-config's latest archive. */
import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { isPackageName } from "../../ubus-bindings/uci/names.ts";
import type { Ledger, PackageEntry } from "../plan/ledger.ts";
import { AGENT_PACKAGE } from "../plan/merge.ts";
import { tryWrite } from "../plan/plan-package.ts";
import { type RouterView, readState } from "../plan/router-view.ts";
import { UciCache } from "../plan/uci-cache.ts";
import { Unmanaged } from "../plan/unmanaged.ts";
import { CONFIG_FOLDER, packagePath } from "../router/packages.ts";
import { claimSections, withKnownFormers } from "./claims.ts";
import { REMOTE, STORED } from "./old-state.ts";

/** Never the controller's creation, although `/rom` may lack them or be empty. */
const STOCK = ["dhcp", "dropbear", "firewall", "network", "system", "wireless", AGENT_PACKAGE];

export interface Terms {
  readonly merge: boolean;
  readonly unmanaged: readonly string[];
  /** From an earlier time under belay, if there was one. */
  readonly known: Ledger;
  /** Gets a line for each package that is left out. */
  readonly doubts: string[];
}

export function importPackages(files: RouterView, terms: Terms): PackageEntry[] {
  const names = files.list(`${REMOTE}${CONFIG_FOLDER}`).filter(isPackageName);
  return names.flatMap((name) => importPackage(files, name, terms) ?? []);
}

function importPackage(files: RouterView, name: string, terms: Terms): PackageEntry | undefined {
  const path = packagePath(name);
  const textIn = (root: string): string | undefined => readState(files, root + path)?.content;
  const [sentText, storedText] = [textIn(REMOTE), textIn(STORED)];
  if (sentText === undefined) return undefined;
  const cache = new UciCache();
  const sent = cache.parseIfSound(name, sentText);
  const stored = cache.parseIfSound(name, storedText ?? "");
  if (!sent || !stored) {
    const copy = (sent ? STORED : REMOTE) + path;
    terms.doubts.push(`${copy} is damaged, so the settings in ${path} count as the router's own`);
    return undefined;
  }
  const known = terms.known.packages.find((entry) => entry.name === name);
  const isStock = STOCK.includes(name) || textIn("/rom") !== undefined;
  const replace = !terms.merge && name !== AGENT_PACKAGE;
  const wasAbsent = !known && !isStock && hasNoOriginal(stored, storedText, sent);
  const claims = claimSections({
    sent: sent.sections,
    before: wasAbsent ? [] : stored.sections,
    live: (cache.parseIfSound(name, textIn("") ?? "") ?? sent).sections,
    unmanaged: new Unmanaged(terms.unmanaged, name),
    replace,
  });
  return {
    ...(known ? knownOrigin(known) : originOf(stored, storedText, wasAbsent)),
    name,
    owners: ["controller"],
    ...(replace && { replaced: { controller: claims.order } }),
    sections: withKnownFormers(claims.sections, known?.sections ?? []),
  };
}

type Origin = Pick<PackageEntry, "created" | "original" | "mode">;

function knownOrigin({ created, original, mode }: PackageEntry): Origin {
  return {
    ...(created && { created }),
    ...(original !== undefined && { original }),
    ...(mode && { mode }),
  };
}

function originOf(stored: UciPackage, text: string | undefined, wasAbsent: boolean): Origin {
  if (wasAbsent) return { created: true };
  // The old text of the agent's own package may hold the shared secret.
  if (text === undefined || stored.name === AGENT_PACKAGE) return {};
  return tryWrite(stored) === text ? {} : { original: text };
}

/**
 * The old agent saves a package that was new to the router at its second apply, and so takes the
 * controller's first values for the router's. Such a copy bears its marks: libuci's layout, options
 * in alphabetical order, and nothing that the controller does not set.
 */
function hasNoOriginal(stored: UciPackage, text: string | undefined, sent: UciPackage): boolean {
  if (text === undefined) return true;
  const sentByName = new Map(sent.sections.map((section) => [section.name, section]));
  const isTheirs = stored.sections.every(({ name, options }) => {
    const theirs = sentByName.get(name)?.options;
    const names = [...options.keys()];
    return theirs && names.every((each, at) => theirs.has(each) && (names[at - 1] ?? "") < each);
  });
  return isTheirs && stored.sections.length > 0 && tryWrite(stored) === text;
}
