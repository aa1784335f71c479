/** A CPU as OpenWrt names it, and how to compile for it. */
export interface Architecture {
  readonly name: string;
  /** zig's names for the ABI and the CPU. */
  readonly target: string;
  readonly cpu: string;
  /** For the engine and the host. Flash is scarce on all but x86_64, and scarcest on MIPS. */
  readonly optimize: "-O2" | "-Os" | "-Oz";
  readonly cflags: readonly string[];
  /** The qemu-user command that emulates this CPU and nothing more capable. */
  readonly emulator: readonly string[];
  /** The most bytes that the package may have: static, and linked to shared libraries. */
  readonly budget?: { readonly static: number; readonly shared: number };
}

/** The 24Kc has no floating-point unit, and OpenWrt's kernels do not emulate one. */
const MIPS_24KC = {
  cpu: "mips32r2+soft_float",
  optimize: "-Oz",
  cflags: ["-msoft-float", "-mno-check-zero-division"],
} as const;

export const ARCHITECTURES: readonly Architecture[] = [
  {
    ...MIPS_24KC,
    name: "mips_24kc",
    target: "mips-linux-musleabi",
    emulator: ["qemu-mips", "-cpu", "24Kc"],
    budget: { static: 900_000, shared: 550_000 },
  },
  {
    ...MIPS_24KC,
    name: "mipsel_24kc",
    target: "mipsel-linux-musleabi",
    emulator: ["qemu-mipsel", "-cpu", "24Kc"],
  },
  {
    name: "arm_cortex-a7_neon-vfpv4",
    target: "arm-linux-musleabihf",
    cpu: "cortex_a7",
    optimize: "-Os",
    cflags: [],
    emulator: ["qemu-arm", "-cpu", "cortex-a7"],
  },
  {
    name: "aarch64_cortex-a53",
    target: "aarch64-linux-musl",
    // The cryptography instructions are optional: the Raspberry Pi 3 lacks them.
    cpu: "cortex_a53-aes-sha2-crypto",
    optimize: "-Os",
    cflags: [],
    emulator: ["qemu-aarch64", "-cpu", "cortex-a53"],
  },
  {
    name: "x86_64",
    target: "x86_64-linux-musl",
    cpu: "baseline",
    optimize: "-O2",
    cflags: [],
    emulator: ["qemu-x86_64", "-cpu", "qemu64"],
  },
];

/** The named architectures, or all when none is named. */
export function pickArchitectures(names: readonly string[]): Architecture[] {
  const known = ARCHITECTURES.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new Error(`there is no architecture "${unknown}"; choose from ${known.join(", ")}`);
  }
  return ARCHITECTURES.filter(({ name }) => names.length === 0 || names.includes(name));
}
