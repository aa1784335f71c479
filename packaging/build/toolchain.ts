import type { Toolchain } from "./compile.ts";
import { reasonOf, run } from "./run.ts";

const SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/** This machine's compiler: `CC`, or `cc`. */
export async function nativeToolchain(sanitize: boolean): Promise<Toolchain> {
  const cc = (process.env.CC || "cc").trim().split(/\s+/);
  const identity = await run([...cc, "--version"]).catch((error) => {
    throw new Error(`${reasonOf(error)}\nInstall a C compiler (apt-get install gcc libc6-dev).`);
  });
  return sanitize
    ? { cc, identity, cflags: ["-O1", "-g1", ...SANITIZE], ldflags: SANITIZE }
    : {
        cc,
        identity,
        cflags: ["-O2", "-DNDEBUG", "-ffunction-sections", "-fdata-sections"],
        ldflags: ["-Wl,--gc-sections"],
      };
}
