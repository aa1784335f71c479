import type { Held, Ledger } from "../plan/ledger.ts";
import { shownPath } from "../text/shown-path.ts";

/** A null of the controller's comes from replacing the package, which has a note of its own. */
function isOverruled([, controller, local]: Held<unknown>): boolean {
  if (controller === false || controller === null || (local ?? null) === null) return false;
  return JSON.stringify(controller) !== JSON.stringify(local);
}

/** A note for each thing that the document sets and the controller sets otherwise. */
export function describeConflicts({ packages, files }: Ledger): string[] {
  const settings = packages.flatMap(({ name, sections }) =>
    sections.flatMap((section) => [
      ...(isOverruled(section.type) ? [`${name}.${section.name}`] : []),
      ...section.options.flatMap(([option, ...held]) =>
        isOverruled(held) ? `${name}.${section.name}.${option}` : [],
      ),
    ]),
  );
  const paths = files.flatMap(({ path, controller, local }) =>
    controller && local && controller.md5 !== local.md5 ? shownPath(path) : [],
  );
  return [...settings, ...paths].map((what) => `the controller also sets ${what}, and wins`);
}
