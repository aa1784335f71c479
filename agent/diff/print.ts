/** Differences as text for a terminal. */
import type { UciValue } from "../../ubus-bindings/uci/model.ts";
import { quote } from "../../ubus-bindings/uci/print.ts";
import type { Launch } from "../world/world.ts";
import type { Difference } from "./difference.ts";

/** ANSI colours by a line's first character. That of a path is `/`. */
const COLOURS: Readonly<Record<string, number>> = { "-": 31, "+": 32, "~": 33, "/": 1 };

export function wantsColour(launch: Launch): boolean {
  return launch.terminal.interactive && !launch.env("NO_COLOR") && launch.env("TERM") !== "dumb";
}

/** Each path once, and beneath it what was removed (`-`), added (`+`) or changed (`~`). */
export function printDifferences(differences: readonly Difference[], colour: boolean): string {
  const lines = differences.flatMap((difference, index) => {
    const { path } = difference;
    return [...(path === differences[index - 1]?.path ? [] : [path]), ...describe(difference)];
  });
  const print = (line: string): string => {
    const mark = line.charAt(0);
    const text = colour ? `\x1b[${COLOURS[mark]}m${escaped(line)}\x1b[0m` : escaped(line);
    return `${mark === "/" ? "" : "  "}${text}\n`;
  };
  return lines.map(print).join("");
}

function describe({ kind, section, option, before, after }: Difference): string[] {
  switch (kind) {
    case "file":
      return [before && after ? "~ content changed" : after ? "+ file created" : "- file removed"];
    case "damage":
      return [`~ changed, and ${after ? "is" : "was"} not valid UCI: ${after ?? before}`];
    case "mode":
    case "owner":
      return [before ? `~ ${kind} ${before} -> ${after}` : `+ ${kind} ${after}`];
    case "name":
      return [`~ ${before} renamed to ${after}`];
    case "position":
      return [`~ ${section} moved from position ${before} to ${after}`];
    default: {
      const line = (mark: string, value: UciValue | null): string[] => {
        if (value === null) return [];
        const shown = option ? `.${option}=${[value].flat().map(quote).join(" ")}` : `=${value}`;
        // One string and a list of one would look alike.
        const isNewShape = before && after && typeof before !== typeof after;
        return [`${mark} ${section}${shown}${isNewShape && Array.isArray(value) ? " (list)" : ""}`];
      };
      return [...line("-", before), ...line("+", after)];
    }
  }
}

/** Also what is invisible or reverses the text's direction, and bytes that are not UTF-8. */
function escaped(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Surrogate}\u2028\u2029]/gu, (character) => {
    const hex = (character.codePointAt(0) as number).toString(16).padStart(2, "0");
    return /^(?:dc)?..$/.test(hex) ? `\\x${hex.slice(-2)}` : `\\u{${hex}}`;
  });
}
