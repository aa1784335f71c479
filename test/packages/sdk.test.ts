/** Has make build the SDK recipe, from the feed folder that `npm run package` made. */
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { PROJECT } from "../../packaging/build/folders.ts";
import { systemLibcurl } from "../../packaging/build/libcurl.ts";
import { run } from "../../packaging/build/run.ts";
import { LUCI_CONTROL, luciFiles } from "../../packaging/luci/build.ts";
import { writeSdkFeed } from "../../packaging/package/sdk.ts";
import { readTree } from "../../packaging/package/tree.ts";
import { freshLab } from "../lab/lab.ts";
import { Disk } from "../lab/router/disk.ts";

const FEED = join(PROJECT, "dist/packages/sdk-feed");

// The recipe is the same for every CPU, so once is enough.
describe.runIf(process.env.BELAY_IPK?.endsWith("_x86_64.ipk"))("the SDK recipe", () => {
  let work: Disk;

  beforeAll(async () => {
    work = new Disk(fs.mkdtempSync(join(tmpdir(), "belay-sdk-")));
    const libcurl = await systemLibcurl(["cc"]);
    const variables = {
      TOPDIR: join(PROJECT, "test/packages/sdk"),
      WORK: work.root,
      TARGET_CPPFLAGS: libcurl.cflags.join(" "),
      // The recipe must name libcurl itself.
      TARGET_LDFLAGS: libcurl.ldflags.filter((flag) => flag !== "-lcurl").join(" "),
    };
    const args = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
    await run(["make", "-C", join(FEED, "belay"), "install", ...args]);
  }, 600_000);
  afterAll(() => work.remove("/"));

  test("installs the same files, modes and links as the portable package", async () => {
    const [built, portable] = [work.path("/belay/data"), join(process.env.BELAY_UNPACKED, "data")];
    const list = async (folder) => {
      const text = await run(["find", folder, "-mindepth", "1", "-printf", "%P %M %l\n"]);
      return text.split("\n").sort();
    };
    const installed = await list(built);
    expect(installed).toContain("etc/init.d/belay -rwxr-xr-x ");
    expect(installed).toEqual(await list(portable));

    // The static program holds more, and so needs more licences.
    const differing = ["usr/sbin/belay", "usr/share/belay/LICENSES"];
    const contents = (folder) =>
      readTree(folder)
        .filter(({ path }) => !differing.includes(path))
        .map(({ path, content }) => [path, String(content)]);
    expect(contents(built)).toEqual(contents(portable));
    expect(work.read("/belay/data/usr/share/belay/LICENSES")).toContain("quickjs-ng");
  });

  test("hands the SDK conffiles and each hook unchanged", () => {
    const texts = (folder) => readTree(folder).map(({ path, content }) => [path, String(content)]);
    expect(texts(work.path("/belay/control"))).toEqual(texts(join(PROJECT, "packaging/control")));
  });

  test("builds the LuCI package from the same files and hook as the portable one", async () => {
    const described = (entries) =>
      Object.fromEntries(entries.map(({ path, mode, content }) => [path, [mode, String(content)]]));
    const built = (part) => described(readTree(work.path(`/luci-app-belay/${part}`)));
    expect(built("data")).toEqual(described(await luciFiles()));
    expect(built("control")).toEqual(described(readTree(LUCI_CONTROL)));
  });

  test("the program uses the system's libcurl, and registers and applies", async (context) => {
    const program = work.path("/run/belay");
    work.write("/run/belay", fs.readFileSync(work.path("/belay/data/usr/sbin/belay")), 0o755);
    fs.copyFileSync(work.path("/belay/data/usr/share/belay/belay.js"), `${program}.js`);
    expect(await run(["readelf", "--dynamic", program])).toContain("libcurl.so.4");

    vi.stubEnv("BELAY_PROGRAM", program);
    vi.stubEnv("BELAY_WRAPPER", "");
    context.onTestFinished(() => vi.unstubAllEnvs());
    const { router } = await freshLab(context);
    expect(await router.sync()).toMatchObject({ outcome: "applied" });
    expect(router.uci("system.system.hostname")).toBe("lab-router");
  });

  test("the feed is the same bytes each time, whatever order the files come in", async () => {
    const files = readTree(join(PROJECT, "packaging/files"));
    const first = await writeSdkFeed(work.path("/first"), files);
    const second = await writeSdkFeed(work.path("/second"), [...files].reverse());
    expect(await run(["diff", "--recursive", first, second])).toBe("");
  });
});
