import type { UciPackage } from "../../../ubus-bindings/uci/model.ts";
import { Refusal } from "../../problems/problem.ts";
import type { Json, JsonObject } from "../configuration.ts";
import { variablesIn } from "../document/variables.ts";
import { positionalName } from "../render/custom.ts";
import { DEFINED_KEYS } from "../tables/keys.ts";
import { givesBack, tryRender } from "./check.ts";
import { describe } from "./describe.ts";
import { CUSTOM, type Entry, NATURAL } from "./draft.ts";
import { customBlocks, packageFile } from "./fallback.ts";
import { usesDsa } from "./syntax.ts";

/** The last form of a package, after those of its sections. */
const FILE = CUSTOM + 1;

export interface Export {
  readonly config: JsonObject;
  /** The syntax in which it must be rendered. */
  readonly dsa: boolean;
}

/**
 * A valid document that renders to these packages: the same sections and options, in the same
 * order within each type, though anonymous sections gain names. A package without sections is
 * left out. Each package is checked by rendering, and takes a plainer form until it comes back.
 */
export function exportNetJson(all: readonly UciPackage[]): Export {
  const packages = all.filter(({ sections }) => sections.length > 0);
  const dsa = usesDsa(packages);
  const forms = new Map(packages.map((uci) => [uci, holdsVariable(uci) ? FILE : NATURAL]));
  for (;;) {
    const config = compose(forms, dsa);
    const target = tryRender(config, dsa);
    const failed = packages.filter((uci) => !givesBack(target, uci));
    if (failed.length === 0) return { config, dsa };
    // A refusal fails every package, so those that fail by themselves are the ones to blame.
    const alone = failed.filter((uci) => {
      const own = compose(new Map([[uci, forms.get(uci) ?? FILE]]), dsa);
      return !givesBack(tryRender(own, dsa), uci);
    });
    const blamed = alone.length > 0 ? alone : failed;
    const open = blamed.filter((uci) => forms.get(uci) !== FILE);
    if (open.length === 0) {
      const fault = `libuci cannot write ${blamed[0]?.name} and read it back`;
      throw new Refusal("damaged-config", fault);
    }
    for (const uci of open) forms.set(uci, forms.get(uci) === NATURAL ? CUSTOM : FILE);
  }
}

/** No escape keeps `{{ name }}` from being filled in, but UCI text can spell it otherwise. */
function holdsVariable({ sections }: UciPackage): boolean {
  return sections.some(({ options }) =>
    [...options.values()].flat().some((text) => variablesIn(text).length > 0),
  );
}

function compose(forms: ReadonlyMap<UciPackage, number>, dsa: boolean): JsonObject {
  const packages = new Map<string, Entry[]>();
  const files: JsonObject[] = [];
  for (const [uci, form] of forms) {
    if (form === FILE) files.push(packageFile(uci));
    else packages.set(uci.name, entriesOf(uci, form));
  }
  const { config, carried } = describe(packages, dsa);
  const document = new Map<string, Json | undefined>(Object.entries(config));
  for (const [name, entries] of packages) {
    const blocks = customBlocks(entries, carried);
    const isReserved = DEFINED_KEYS.has(name) || /^(?:belay|type)$/.test(name);
    if (blocks.length > 0 && !isReserved) document.set(name, blocks);
  }
  if (files.length > 0) document.set("files", files);
  return Object.fromEntries(document);
}

function entriesOf({ sections }: UciPackage, form: number): Entry[] {
  const taken = new Set(sections.map(({ name }) => name));
  return sections.map((section, index) => {
    let name = section.anonymous ? positionalName(section.type, index) : section.name;
    while (section.anonymous && taken.has(name)) name += "_";
    taken.add(name);
    return { ...section, name, form };
  });
}
