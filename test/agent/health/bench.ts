import { collectSample } from "../../../agent/health/sample.ts";
import { readSettings } from "../../../agent/settings/read.ts";
import { FileError, type Space } from "../../../agent/world/files.ts";
import type { DeviceAddress, World } from "../../../agent/world/world.ts";
import { VirtualClock } from "../../lab/virtual-clock.ts";

/** Settings from the option lines of the two sections. */
export function settingsOf(controller: string[] = [], monitoring: string[] = []) {
  const options = (lines: string[]) => lines.map((line) => `option ${line}\n`).join("");
  const files: Record<string, string> = {
    "/etc/config/openwisp": `config controller http\n${options(controller)}`,
    "/etc/config/openwisp-monitoring": `config monitoring monitoring\n${options(monitoring)}`,
  };
  return readSettings((path) => files[path]).settings;
}

/** The sample as the server receives it. */
export async function sampleOf(bench: Bench, ...monitoring: string[]) {
  const sample = await bench.clock.run(collectSample(bench.world, settingsOf([], monitoring)));
  return JSON.parse(JSON.stringify(sample));
}

/** A router that can only be read: it has no way to write a file or start a process. */
export class Bench {
  readonly clock = new VirtualClock();
  /** An Error is thrown in place of the content. */
  files: Record<string, string | Error> = {};
  spaces: Record<string, Space> = {};
  /** Every mount point that was asked for its size. */
  readonly measured: string[] = [];
  /** By `object method`. */
  replies: Record<string, unknown> = {};
  addresses: DeviceAddress[] = [];
  readonly log: string[] = [];

  readonly world = {
    clock: this.clock,
    random: () => 0.5,
    log: (_level: string, message: string) => this.log.push(message),
    addresses: () => this.addresses,
    ubus: {
      call: async (object: string, method: string) =>
        this.replies[`${object} ${method}`] ?? Promise.reject(new Error("Not found")),
    },
    files: {
      read: (path: string, enough?: number) => {
        const content = this.files[path];
        if (content instanceof Error) throw content;
        return content?.slice(0, enough);
      },
      list: (folder: string) => {
        const inside = Object.keys(this.files).filter((path) => path.startsWith(`${folder}/`));
        return [
          ...new Set(inside.map((path) => path.slice(folder.length + 1).split("/")[0])),
        ].sort();
      },
      space: (path: string) => {
        this.measured.push(path);
        if (!this.spaces[path]) throw new FileError("EIO", path);
        return this.spaces[path];
      },
    },
  } as unknown as World;

  addDevice(name: string, attributes: Record<string, string | Error>) {
    for (const [file, content] of Object.entries(attributes)) {
      this.files[`/sys/class/net/${name}/${file}`] =
        content instanceof Error ? content : `${content}\n`;
    }
  }
}
