import { dirname, join } from "node:path";
import type { Disk } from "../lab/router/disk.ts";
import { install } from "./jail.ts";

/** Options of `/etc/config/openwisp`. */
export type AgentOptions = Readonly<Record<string, string | number>>;

/** One of the programs that are compared. */
export interface Agent {
  readonly name: string;
  install(disk: Disk): void;
  /** Its daemon's command line, inside the router. */
  command(options: AgentOptions): string[];
}

export const BELAY = "/usr/sbin/belay";

/** Each router gets a copy, so that no page is shared with another and PSS counts them all. */
export function belayAgent(program: string): Agent {
  return {
    name: "belay",
    install(disk): void {
      install(disk, program, BELAY);
      install(disk, join(dirname(program), "belay.js"), "/usr/share/belay/belay.js");
    },
    command: (): string[] => [BELAY, "daemon"],
  };
}
