/** Custom packages: any other key that holds a list of sections, each with its `config_name`. */
import { isPackageName, isSectionType } from "../../../ubus-bindings/uci/names.ts";
import { legalName } from "../../plan/natural-name.ts";
import { isList, isObject } from "../configuration.ts";
import { DEFINED_KEYS } from "../tables/keys.ts";
import { fieldsOf, type Item, pathTo, refuse, textOf } from "./fields.ts";
import type { Output } from "./output.ts";
import { checkedName, type Section, section, shown } from "./section.ts";

/** The name of a section without `config_value`. `index` counts its package's sections from 0. */
export function positionalName(type: string, index: number): string {
  return `${legalName(type)}_${index + 1}`;
}

export function renderCustomPackages(document: Item, output: Output): void {
  for (const name of Object.keys(document.value).sort()) {
    const blocks = document.value[name];
    if (DEFINED_KEYS.has(name) || !isList(blocks)) continue;
    const packagePath = pathTo("", name);
    const sections: Section[] = [];
    blocks.forEach((value, index) => {
      const path = `${packagePath}/${index}`;
      if (isObject(value) && value.config_name !== undefined) {
        sections.push(customSection({ value, path }, sections.length));
      } else {
        output.warnings.push(`${path} is left out: a section needs "config_name", its type.`);
      }
    });
    if (sections.length > 0 && !isPackageName(name)) {
      refuse(packagePath, `${shown(name)} cannot name a UCI package; use letters, digits, _ and -`);
    }
    output.add(name, sections);
  }
}

function customSection(block: Item, index: number): Section {
  const { value, path } = block;
  const type = textOf(value.config_name);
  // libuci writes a type without quotes.
  if (!isSectionType(type) || /['"\\#;]/.test(type)) {
    refuse(`${path}/config_name`, `${shown(type)} cannot be a type; use letters, digits, _ and -`);
  }
  const given = textOf(value.config_value ?? positionalName(type, index));
  const name = checkedName(given.replace(/[.-]/g, "_"), `${path}/config_value`);
  return section(block, type, name, fieldsOf(value, "config_name", "config_value"));
}
