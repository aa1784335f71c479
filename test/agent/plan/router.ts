import { readArchive } from "../../../agent/archive/read.ts";
import { describeStep } from "../../../agent/plan/describe.ts";
import { EMPTY_LEDGER, type Ledger } from "../../../agent/plan/ledger.ts";
import { type Plan, type PlanRequest, planChange } from "../../../agent/plan/plan.ts";
import { type Problem, Refusal } from "../../../agent/problems/problem.ts";
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";
import { MemoryFiles, type Seed } from "../../lab/memory-files.ts";
import { buildArchive } from "../../lab/tar.ts";

/**
 * UCI text from shorthand: `zone:lan x=1 l=[a,b]; rule y=2` is a section `lan` of type zone, then
 * an anonymous rule. `~` stands for a space in a value.
 */
export function uci(short: string): string {
  const sections = short.split(";").filter((section) => section.trim() !== "");
  return sections.map(sectionText).join("\n");
}

function sectionText(short: string): string {
  const [head = "", ...options] = short.trim().split(" ");
  const [type, name] = head.split(":");
  const lines = options.flatMap((option) => {
    const [key, value = ""] = option.replaceAll("~", " ").split("=");
    if (!value.startsWith("[")) return `\toption ${key} '${value}'\n`;
    const items = value.slice(1, -1).split(",");
    return items.map((item) => `\tlist ${key} '${item}'\n`);
  });
  return `config ${type}${name ? ` '${name}'` : ""}\n${lines.join("")}`;
}

/** The inverse of `uci`, with options sorted. */
export function shorthand(text: string): string {
  const sections = parseUci("any", text).sections.map(({ type, name, anonymous, options }) => {
    const pairs = [...options].map(([key, value]) =>
      `${key}=${typeof value === "string" ? value : `[${value}]`}`.replaceAll(" ", "~"),
    );
    return [anonymous ? type : `${type}:${name}`, ...pairs.sort()].join(" ");
  });
  return sections.join("; ");
}

/** Keys are package names with shorthand, or absolute paths with a file. */
export type Contents<File> = Record<string, string | File>;
export type Wanted = Contents<{ content: string; mode: number }>;
export type Options = Partial<Pick<PlanRequest, "owner" | "merge" | "unmanaged">>;

function expand<File>(contents: Contents<File>): [string, string | File][] {
  return Object.entries(contents).map(([key, value]) =>
    key.startsWith("/") ? [key, value] : [`/etc/config/${key}`, uci(value as string)],
  );
}

/** A router in memory that carries out plans, and keeps its ledger as JSON between them. */
export class Router {
  readonly files: MemoryFiles;
  ledger: Ledger;

  constructor(contents: Contents<Seed> = {}, { tidied = true } = {}) {
    this.files = new MemoryFiles(Object.fromEntries(expand(contents)));
    this.ledger = { ...EMPTY_LEDGER, tidied };
  }

  plan(wanted: Wanted, options: Options = {}): Plan {
    const members = expand(wanted).map(([path, file]) => ({
      path: path.slice(1),
      ...(typeof file === "string" ? { content: file } : file),
    }));
    const target = readArchive(buildArchive(members), undefined);
    const defaults = { owner: "controller", merge: true, unmanaged: [] } as const;
    return planChange(this.files, { ...defaults, ...options, target, ledger: this.ledger });
  }

  /** Gives the steps as the log shows them. */
  apply(wanted: Wanted, options: Options = {}): string[] {
    const plan = this.plan(wanted, options);
    for (const step of plan.steps) {
      if (step.kind !== "file") continue;
      if (step.after) this.files.put(step.path, step.after);
      else this.files.remove(step.path);
    }
    this.ledger = JSON.parse(JSON.stringify(plan.ledger));
    return plan.steps.map(describeStep);
  }

  show(name: string): string | undefined {
    const text = this.files.read(`/etc/config/${name}`);
    return text === undefined ? undefined : shorthand(text);
  }

  /** An edit by hand. */
  edit(name: string, change: (short: string) => string): void {
    this.files.put(`/etc/config/${name}`, uci(change(this.show(name) ?? "")));
  }
}

export function refusalOf(act: () => unknown): Problem {
  try {
    act();
  } catch (error) {
    if (error instanceof Refusal) return error.problem;
    throw error;
  }
  throw new Error("expected a refusal");
}
