import { contains } from "../text.ts";
import type { UciPackage, UciSection } from "./model.ts";
import {
  anonymousName,
  isOptionName,
  isPackageName,
  isSectionName,
  isSectionType,
} from "./names.ts";
import { printSections } from "./print.ts";

/** A package that UCI text cannot hold. The message names the place, never a value. */
export class UciWriteError extends Error {
  override readonly name = "UciWriteError";
}

/**
 * The file that `uci commit` writes. An empty string or list is left out: to libuci that is an
 * unset option. Throws `UciWriteError` rather than give a file that would read back differently.
 */
export function writeUci(pkg: UciPackage): string {
  const text = printLegal(pkg);
  checkSectionsReadBack(pkg);
  return text;
}

/** What `uci export` prints. Throws `UciWriteError` for an illegal name or type, or a NUL. */
export function exportUci(pkg: UciPackage): string {
  return `package ${pkg.name}\n${printLegal(pkg)}`;
}

function printLegal(pkg: UciPackage): string {
  if (!isPackageName(pkg.name)) throw new UciWriteError(`illegal package name ${shown(pkg.name)}`);
  // Types and option names repeat, so each is tested once.
  const types = new Set<string>();
  const options = new Set<string>();
  for (const section of pkg.sections) {
    const { type, name, anonymous } = section;
    if (!types.has(type) && !isSectionType(type))
      refuse(pkg, section, `illegal type ${shown(type)}`);
    types.add(type);
    if (!anonymous && !isSectionName(name)) refuse(pkg, section, "illegal section name");
    checkOptionNames(pkg, section, options);
  }
  const text = printSections(pkg.sections);
  if (contains(text, "\0")) refuseNul(pkg);
  return text;
}

function checkOptionNames(pkg: UciPackage, section: UciSection, legal: Set<string>): void {
  for (const name of section.options.keys()) {
    if (legal.has(name)) continue;
    if (!isOptionName(name)) refuse(pkg, section, `illegal option name ${shown(name)}`);
    legal.add(name);
  }
}

function refuseNul(pkg: UciPackage): void {
  for (const section of pkg.sections) {
    for (const [name, value] of section.options) {
      if (String(value).includes("\0")) refuse(pkg, section, `option ${name} holds a NUL byte`);
    }
  }
}

/** libuci writes types unquoted, and on reading merges a named section into any namesake. */
function checkSectionsReadBack(pkg: UciPackage): void {
  const names = new Set<string>();
  let checkedType = "";
  pkg.sections.forEach((section, index) => {
    const { type, name, anonymous } = section;
    if (type !== checkedType && /['"\\#;]/.test(type)) {
      refuse(pkg, section, `libuci cannot write the type ${shown(type)} and read it back`);
    }
    checkedType = type;
    if (!anonymous && names.has(name)) refuse(pkg, section, "an earlier section has this name");
    names.add(anonymous ? anonymousName(index + 1, type) : name);
  });
}

function refuse(pkg: UciPackage, section: UciSection, fault: string): never {
  const label = section.anonymous ? pkg.sections.indexOf(section) + 1 : shown(section.name);
  throw new UciWriteError(`${pkg.name}, section ${label}: ${fault}`);
}

/** Keeps an illegal name short and on one line in a log. */
function shown(name: string): string {
  return JSON.stringify(name.slice(0, 64));
}
