/**
 * Lists of imports cost more flash than anything else that splitting adds, and the engine keeps a
 * record of each entry. So a part puts what others need on the global object, under names that
 * are the same everywhere, and its users import it only to have it loaded first.
 */
import { type MinifyOptions, minify } from "terser";

export interface Module {
  readonly name: string;
  /** As esbuild writes it, minified. */
  readonly text: string;
}

export interface Shared extends Module {
  /** The global's placeholder, for each name that the text still uses and no longer imports. */
  readonly imported: ReadonlyMap<string, string>;
}

const IMPORT = /import\{([^}]*)\}from"\.\/(\w+\.js)";/g;
const EXPORT = /export\{([^}]*)\};\s*$/;
/** An import for effect alone. No module has effects, and a part's users import it themselves. */
const BARE_IMPORT = /import"\.\/\w+\.js";/g;

/** Stands for a global until no other name can be in its way. */
export const PLACEHOLDER = /\$global\d+\$/g;

export async function share(modules: readonly Module[]): Promise<Shared[]> {
  const globals = await chooseGlobals(modules);
  const direct = new Map(modules.map((module) => [module.name, importsOf(module)]));
  const loaded = new Map<string, ReadonlySet<string>>();
  /** Every part that importing this one brings in. */
  function loads(name: string): ReadonlySet<string> {
    const known = loaded.get(name);
    const all = known ?? new Set(direct.get(name)?.flatMap(({ from }) => [from, ...loads(from)]));
    loaded.set(name, all);
    return all;
  }

  return modules.map(({ name, text }) => {
    const imported = new Map<string, string>();
    const exported = new Set(entries(EXPORT.exec(text)?.[1] ?? "").map(([local]) => local));
    let copies = "";
    const rewritten = text
      .replace(BARE_IMPORT, "")
      .replace(IMPORT, (_, list: string, from: string) => {
        const kept = entries(list).filter(([outer, local]) => {
          const global = globals.get(`${from} ${outer}`);
          if (global === undefined) return true;
          // Only a part's own variable can be exported.
          if (exported.has(local)) copies += `var ${local}=${global};`;
          else imported.set(local, global);
          return false;
        });
        if (kept.length > 0) return `import{${spellEntries(kept)}}from"./${from}";`;
        const isLoaded = direct.get(name)?.some((other) => loads(other.from).has(from));
        return isLoaded ? "" : `import"./${from}";`;
      })
      .replace(EXPORT, (_, list: string) => {
        const fields: string[] = [];
        const kept = entries(list).filter(([local, outer]) => {
          const global = globals.get(`${name} ${outer}`);
          if (global !== undefined) fields.push(`${global}:${local}`);
          return global === undefined;
        });
        const publish = fields.length > 0 ? `Object.assign(globalThis,{${fields}});` : "";
        return publish + (kept.length > 0 ? `export{${spellEntries(kept)}};` : "");
      });
    return { name, text: copies + rewritten, imported };
  });
}

/**
 * Placeholders by "PART NAME". A copy would not follow a variable that changes, and `import()` needs real
 * exports, so those stay as they are.
 */
async function chooseGlobals(modules: readonly Module[]): Promise<Map<string, string>> {
  const wanted = new Set(
    modules.flatMap(importsOf).flatMap(({ from, names }) => names.map((name) => `${from} ${name}`)),
  );
  const globals = new Map<string, string>();
  for (const { name, text } of modules) {
    const exports = entries(EXPORT.exec(text)?.[1] ?? "").filter(([, outer]) =>
      wanted.has(`${name} ${outer}`),
    );
    if (exports.length === 0 || modules.some((m) => m.text.includes(`import("./${name}")`)))
      continue;
    const changing = await assignedNames(text);
    for (const [local, outer] of exports) {
      if (!changing.has(local)) globals.set(`${name} ${outer}`, `$global${globals.size}$`);
    }
  }
  return globals;
}

/** Every name that the code assigns to after declaring it, in any scope. */
async function assignedNames(text: string): Promise<Set<string>> {
  const format = { spidermonkey: true, code: false } as MinifyOptions["format"];
  const parsed = await minify(text, { module: true, compress: false, mangle: false, format });
  const names = new Set<string>();
  function visit(value: unknown, isTarget: boolean): void {
    if (typeof value !== "object" || value === null) return;
    const { type = "", name = "" } = value as { type?: string; name?: string };
    if (isTarget && type === "Identifier") names.add(name);
    const assigns = /^(?:Assignment|Update)Expression|^For(?:In|Of)Statement/.test(type);
    for (const [key, child] of Object.entries(value)) {
      const within = isTarget && type !== "MemberExpression";
      visit(child, within || (assigns && (key === "left" || key === "argument")));
    }
  }
  visit((parsed as { ast: unknown }).ast, false);
  return names;
}

function importsOf({ text }: Module): { from: string; names: string[] }[] {
  return [...text.matchAll(IMPORT)].map(([, list = "", from = ""]) => ({
    from,
    names: entries(list).map(([outer]) => outer),
  }));
}

/** The two sides of each `a as b`. */
function entries(list: string): [string, string][] {
  return (list.match(/[^,]+/g) ?? []).map((entry) => {
    const [left = "", right = left] = entry.split(" as ");
    return [left, right];
  });
}

function spellEntries(pairs: readonly [string, string][]): string {
  return pairs.map((pair) => pair.join(" as ")).join();
}
