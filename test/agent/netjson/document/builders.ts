import { type DocumentOptions, readDocument } from "../../../../agent/netjson/document/read.ts";

const asText = (value: unknown) => (typeof value === "string" ? value : JSON.stringify(value));

export interface Given extends Partial<Omit<DocumentOptions, "templates" | "variables">> {
  templates?: unknown[];
  variables?: Record<string, string>;
}

export function options({ templates = [], variables = {}, ...rest }: Given = {}): DocumentOptions {
  return {
    unknownVariables: "warn",
    templates: templates.map((value, index) => ({ name: `t${index}`, text: asText(value) })),
    variables: new Map(Object.entries(variables)),
    ...rest,
  };
}

/** A string is the document's text; anything else is its value. */
export function read(document: unknown, given?: Given) {
  return readDocument(asText(document), "doc", options(given));
}

export function wifi(encryption: object) {
  const wireless = { radio: "radio0", mode: "access_point", ssid: "home", encryption };
  return { interfaces: [{ name: "wlan0", type: "wireless", wireless }] };
}
