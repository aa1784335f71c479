import type { Figure } from "../figure.ts";
import { packageSizes } from "../packages.ts";
import type { Scenario } from "../scenario.ts";

function size(what: string, bytes: number | undefined, limit: number): Figure {
  return { what, unit: "kB", belay: bytes && bytes / 1000, limit };
}

const sizes: Scenario = async () => {
  const bytes = packageSizes("mips_24kc");
  return [
    size("mips_24kc package, portable", bytes.static, 900),
    size("mips_24kc package, shared libcurl", bytes.shared, 550),
    size("belay.js, gzipped", bytes.bundle, 170),
  ];
};
export default sizes;
