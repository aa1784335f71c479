import type { Command } from "../../../agent/world/processes.ts";
import type { SimRouter } from "./router.ts";

export interface Offer {
  readonly needs?: readonly string[];
  readonly conflicts?: string;
  /** Written where nothing is, and removed with the package unless changed. */
  readonly files?: Readonly<Record<string, string>>;
}

/** A stand-in for opkg or apk: a feed, a download cache in RAM, and the real database's layout. */
export class SimSoftware {
  readonly installed: Set<string>;
  online = true;
  /** Runs whose arguments match never end. */
  hangs: RegExp | undefined;
  readonly #router: SimRouter;
  readonly #name: "opkg" | "apk";
  readonly #feed: Readonly<Record<string, Offer>>;

  constructor(router: SimRouter, name: "opkg" | "apk", feed: Record<string, Offer>, has: string[]) {
    this.#router = router;
    this.#name = name;
    this.#feed = feed;
    this.installed = new Set(has);
    this.#save();
    router.programs.define(`/bin/${name}`, (command) => {
      if (this.hangs?.test(command.args?.join(" ") ?? "")) return { takes: Infinity };
      const effect = this.#decide(command);
      return effect ? { takes: 1000, effect } : { takes: 1000, code: 255 };
    });
  }

  /** The arguments of every run so far. */
  get runs(): string[] {
    const { runs } = this.#router.programs;
    return runs.flatMap(({ line }) => line.split(`/bin/${this.#name} `)[1] ?? []);
  }

  /** Undefined when the run fails. */
  #decide({ args = [], folder }: Command): (() => void) | undefined {
    const { disk } = this.#router;
    const [verb, ...names] = args.filter(
      (arg, at) => !/^-/.test(arg) && (!at || arg !== "download"),
    );
    if (verb === "update") return this.online ? () => {} : undefined;
    if (verb === "remove" || verb === "del") return () => this.#remove(names);
    const all = [...names, ...names.flatMap((name) => this.#feed[name]?.needs ?? [])];
    const isCached = (name: string) => this.installed.has(name) || disk.stat(`${folder}/${name}`);
    if (verb === "download" || verb === "cache" || args.includes("--download-only")) {
      if (!this.online || !names.every((name) => this.#feed[name])) return undefined;
      return () => all.map((name) => disk.put(`${folder}/${name}`, name));
    }
    const conflicts = all.some((name) => this.installed.has(this.#feed[name]?.conflicts ?? ""));
    return all.every(isCached) && !conflicts ? () => this.#install(all) : undefined;
  }

  #install(names: string[]): void {
    const { disk } = this.#router;
    for (const name of names) {
      this.installed.add(name);
      for (const [path, text] of Object.entries(this.#feed[name]?.files ?? {})) {
        if (!disk.stat(path)) disk.put(path, text);
      }
    }
    this.#save();
  }

  #remove(names: string[]): void {
    const { disk } = this.#router;
    const brought = this.#name === "apk" ? names.flatMap((n) => this.#feed[n]?.needs ?? []) : [];
    for (const name of [...names, ...brought]) {
      if ([...this.installed].some((user) => this.#feed[user]?.needs?.includes(name))) continue;
      this.installed.delete(name);
      for (const [path, text] of Object.entries(this.#feed[name]?.files ?? {})) {
        if (disk.read(path) === text) disk.remove(path);
      }
    }
    this.#save();
  }

  #save(): void {
    const isOpkg = this.#name === "opkg";
    const paragraphs = [...this.installed].sort().map((name) => {
      const needs = this.#feed[name]?.needs ?? [];
      return isOpkg
        ? `Package: ${name}\nDepends: ${needs.map((need) => `${need} (>= 1)`).join(", ")}\nStatus: install ok installed\n\n`
        : `C:Q1=\nP:${name}\nD:${needs.map((need) => `${need}>=1`).join(" ")}\n\n`;
    });
    const path = isOpkg ? "/usr/lib/opkg/status" : "/lib/apk/db/installed";
    this.#router.disk.put(path, paragraphs.join(""));
  }
}
