import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "../build/folders.ts";
import { obtain, QUICKJS } from "../build/sources.ts";
import { CURL, MBEDTLS } from "./tls-sources.ts";

export interface Notice {
  readonly title: string;
  readonly text: string;
}

/** What every build holds: belay, the engine, and the npm packages in these folders. */
export async function commonNotices(packages: readonly string[]): Promise<Notice[]> {
  const fromNpm = packages.map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return noticeIn(folder, `${name} ${version}`);
  });
  const engine = noticeIn(await obtain(QUICKJS), `${QUICKJS.name} ${QUICKJS.version}`);
  return [noticeIn(PROJECT, "belay"), engine, ...fromNpm];
}

/** What only the static program holds. */
export async function staticNotices(zig: string): Promise<Notice[]> {
  const dual = noticeIn(await obtain(MBEDTLS), `${MBEDTLS.name} ${MBEDTLS.version}`);
  const apache = /^ *Apache License$[\s\S]*?END OF TERMS AND CONDITIONS/m.exec(dual.text)?.[0];
  if (apache === undefined) throw new Error(`${dual.title} no longer offers the Apache License`);
  return [
    noticeIn(await obtain(CURL), `${CURL.name} ${CURL.version}`),
    { title: dual.title, text: `Copyright The Mbed TLS Contributors\n\n${apache}` },
    noticeIn(join(zig, "lib/libc/musl"), "musl"),
    noticeIn(zig, "zig's runtime library"),
  ];
}

export function formatNotices(notices: readonly Notice[]): string {
  return notices.map(({ title, text }) => `==== ${title} ====\n\n${text.trimEnd()}\n`).join("\n");
}

export function noticeIn(folder: string, title: string): Notice {
  const pattern = /^(licen[cs]e|copying|copyright)(\.md|\.txt)?$/i;
  const [name] = readdirSync(folder)
    .filter((file) => pattern.test(file))
    .sort();
  if (name === undefined) throw new Error(`${title} has no licence file in ${folder}`);
  return { title, text: readFileSync(join(folder, name), "utf8") };
}
