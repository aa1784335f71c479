import { redact } from "../declared/secrets.ts";
import { MASK } from "../diff/secrets.ts";
import { readDocument } from "../netjson/document/read.ts";
import { renderTarget } from "../netjson/render/render.ts";
import { Refusal } from "../problems/problem.ts";
import type { Input, InputOptions } from "./input.ts";

export function readNetJson(text: string, name: string, options: InputOptions): Input {
  const { config, belay, secrets, warnings } = readDocument(text, name, options);
  // The renderer quotes values, perhaps cut short, and cannot know which came from a secret.
  const safe = (message: string): string => {
    const unquoted = secrets.length > 0 ? message.replace(/"(?:[^"\\]|\\.)*"?/g, MASK) : message;
    return `${name}: ${redact(unquoted, secrets)}`;
  };
  try {
    const target = renderTarget(config, options);
    const all = [...warnings, ...(target.warnings ?? []).map(safe)];
    return { target: { ...target, warnings: all }, belay, secrets };
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.problem.code, safe(error.message)) : error;
  }
}
