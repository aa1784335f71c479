// Each test searches for one bad character, so a name of any length needs no backtracking.

/** Letters, digits and `_`: the rule for both sections and options. */
export function isSectionName(name: string): boolean {
  return name !== "" && !/\W/.test(name);
}

export const isOptionName: (name: string) => boolean = isSectionName;

/** Letters, digits, `_` and `-`. libuci ignores other files in `/etc/config`. */
export function isPackageName(name: string): boolean {
  return name !== "" && !/[^\w-]/.test(name);
}

/** Printable ASCII without spaces. */
export function isSectionType(type: string): boolean {
  return type !== "" && !/[^!-~]/.test(type);
}

// Sections of one type come in runs, so remembering one hash saves nearly all the work.
let lastType: string | undefined;
let lastHash = "";

/**
 * The `cfgXXXXXX` name that libuci gives an anonymous section on loading. `position` counts all
 * sections of the package from 1. The options play no part: the name is made before they are read.
 */
export function anonymousName(position: number, type: string): string {
  if (type !== lastType) {
    // The low 16 bits of Bernstein's hash.
    let hash = 5381;
    for (let at = 0; at < type.length; at++) hash = (hash * 33 + type.charCodeAt(at)) & 0xffff;
    lastType = type;
    lastHash = hash.toString(16).padStart(4, "0");
  }
  return `${position < 16 ? "cfg0" : "cfg"}${position.toString(16)}${lastHash}`;
}
