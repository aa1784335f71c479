/** Whether a document gives a configuration back. */

import type { UciPackage, UciSection } from "../../../ubus-bindings/uci/model.ts";
import type { Target } from "../../plan/target.ts";
import { Refusal } from "../../problems/problem.ts";
import type { JsonObject } from "../configuration.ts";
import { findConflict } from "../document/conflicts.ts";
import { findFault } from "../document/validate.ts";
import { renderTarget } from "../render/render.ts";
import { groupBy } from "./group.ts";

/** Undefined for a document that is invalid, or that rendering refuses. */
export function tryRender(config: JsonObject, dsa: boolean): Target | undefined {
  try {
    if (findFault(config, new Set()) ?? findConflict(config)) return undefined;
    return renderTarget(config, { dsa });
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

export function byType<Section extends UciSection>(
  sections: readonly Section[] = [],
): Map<string, Section[]> {
  return groupBy(sections, ({ type }) => type);
}

/** Any name will do for a section that had none. */
export function hasName(wanted: UciSection, rendered?: UciSection): rendered is UciSection {
  return rendered !== undefined && (wanted.anonymous || wanted.name === rendered.name);
}

/** The options that rendering added; undefined if it lost or changed any. */
export function addedOptions(wanted: UciSection, rendered: UciSection): string[] | undefined {
  for (const [key, value] of wanted.options) {
    if (JSON.stringify(value) !== JSON.stringify(rendered.options.get(key))) return undefined;
  }
  return [...rendered.options.keys()].filter((key) => !wanted.options.has(key));
}

/** The same sections with the same options, and those of each type in the same order. */
export function givesBack(target: Target | undefined, { name, sections }: UciPackage): boolean {
  const rendered = target?.packages.get(name)?.uci.sections ?? [];
  const left = byType(rendered.toReversed());
  return (
    rendered.length === sections.length &&
    sections.every((wanted) => {
      const section = left.get(wanted.type)?.pop();
      return hasName(wanted, section) && addedOptions(wanted, section)?.length === 0;
    })
  );
}
