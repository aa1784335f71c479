import { shownPath } from "../../text/shown-path.ts";
import { badDocument, isObject, type JsonObject, type Path, pointer } from "./values.ts";
import { fill, rewriteTexts } from "./variables.ts";

export interface VariableOptions {
  readonly variables: ReadonlyMap<string, string>;
  readonly unknownVariables: "warn" | "refuse";
  /** The secret in a file of the router; throws `Refusal`. Without this, secrets stay as written. */
  readonly readSecret?: ((path: string) => string) | undefined;
}

export interface Substitution {
  /** The values of the secrets that were read. */
  readonly secrets: string[];
  /** The document's strings that now hold such a value. */
  readonly hidden: Set<string>;
  /** Those that still hold a variable or a secret as it was written. */
  readonly unread: Set<string>;
}

/** Fills in the variables and secrets of a document, in place. */
export function substitute(
  document: JsonObject,
  name: string,
  { variables, unknownVariables, readSecret }: VariableOptions,
  warnings: string[],
): Substitution {
  const declared = isObject(document.belay) && document.belay.secrets;
  const files = new Map(isObject(declared) ? Object.entries(declared) : []);
  const values = new Map<string, string>();
  const hidden = new Set<string>();
  const unread = new Set<string>();
  const unknown = new Set<string>();

  function secret(variable: string): string | undefined {
    const written = files.get(variable);
    const file = typeof written === "string" ? fill(written, (inner) => variables.get(inner)) : "";
    // Validation says what is wrong with a path that is not absolute.
    if (!readSecret || !file.startsWith("/")) return undefined;
    const value = values.get(variable) ?? readSecret(file);
    values.set(variable, value);
    return value;
  }

  function noteUnknown(variable: string, path: Path): void {
    const shown = shownPath(variable);
    const fault = `${pointer(path)} uses the variable ${shown}, which has no value`;
    if (unknownVariables === "refuse") {
      throw badDocument(
        name,
        `${fault}; name it in belay.secrets or, unless the document is signed, give --var ${shown}=VALUE`,
      );
    }
    if (!unknown.has(variable)) warnings.push(`${name}: ${fault} and stays as written.`);
    unknown.add(variable);
  }

  rewriteTexts(document, (text, path) => {
    const marks = new Set<Set<string>>();
    const namesFile = path[0] === "belay" && path[1] === "secrets";
    const filled = fill(text, (variable) => {
      if (variables.has(variable)) return variables.get(variable);
      const isSecret = !namesFile && files.has(variable);
      if (!isSecret) noteUnknown(variable, path);
      const value = isSecret ? secret(variable) : undefined;
      marks.add(value === undefined ? unread : hidden);
      return value;
    });
    for (const mark of marks) mark.add(filled);
    return filled;
  });
  return { secrets: [...values.values()], hidden, unread };
}
