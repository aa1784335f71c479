import type { DeviceConfiguration } from "../render/render.ts";
import { DEFINED_KEYS } from "../tables/keys.ts";
import type { BelayKey } from "./belay-key.ts";
import { findConflict } from "./conflicts.ts";
import { explainFault } from "./explain.ts";
import { parseDocument } from "./json.ts";
import { substitute, type VariableOptions } from "./substitute.ts";
import { mergeDocuments } from "./templates.ts";
import { findFault } from "./validate.ts";
import { badDocument, isObject, pointer } from "./values.ts";

export type { BelayKey };

export interface NamedText {
  readonly name: string;
  readonly text: string;
}

export interface DocumentOptions extends VariableOptions {
  /** Merged left to right, beneath the document. */
  readonly templates: readonly NamedText[];
}

export interface Document {
  /** Merged, filled in and valid, without `belay` and `$schema`. */
  readonly config: DeviceConfiguration;
  readonly belay: BelayKey;
  /** The values that `readSecret` gave, for masking. */
  readonly secrets: readonly string[];
  readonly warnings: readonly string[];
}

/** Parses, merges, fills in and validates. `name` is for messages. Throws `Refusal`. */
export function readDocument(text: string, name: string, options: DocumentOptions): Document {
  const { templates } = options;
  const warnings: string[] = [];
  const layers = [...templates, { name, text }].map((layer) => ({
    name: layer.name,
    value: parseDocument(layer.text, layer.name, warnings),
  }));
  const { value: document } = layers.reduce((base, layer) => ({
    name: layer.name,
    value: mergeDocuments(base.value, layer.value, layer.name),
  }));
  const whole = templates.length > 0 ? `${name} with its templates` : name;
  const { secrets, hidden, unread } = substitute(document, whole, options, warnings);
  const fault = findFault(document, unread) ?? findConflict(document);
  if (fault) throw badDocument(whole, explainFault(fault, hidden));
  const { belay = {}, $schema: _schema, ...config } = document;
  for (const key of Object.keys(config).filter((name) => isStray(name, config[name]))) {
    warnings.push(
      `${whole}: ${pointer([key])} is left out: it is not NetJSON, nor a list of sections.`,
    );
  }
  return { config: config as DeviceConfiguration, belay: belay as BelayKey, secrets, warnings };
}

/** An object that looks like configuration and has no effect, as a misspelt `general` would. */
function isStray(key: string, value: unknown): boolean {
  const describesDevice = /^(?:hardware|operating_system|resources)$/.test(key);
  return isObject(value) && !DEFINED_KEYS.has(key) && !describesDevice;
}
