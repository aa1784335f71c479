/** Secrets that a document names and the router holds. */

import type { Ledger } from "../plan/ledger.ts";
import type { Target } from "../plan/target.ts";
import { Refusal } from "../problems/problem.ts";
import { withoutSecrets } from "../text/cut.ts";
import { md5Hex } from "../text/md5.ts";
import { decodeSavedText } from "../text/saved-text.ts";
import { shownPath } from "../text/shown-path.ts";
import type { Files } from "../world/files.ts";

const LARGEST_SECRET = 64 * 1024;
/** Hashes of values no longer in use, which old generations may still hold. */
const MOST_FORMER = 256;

/** The file's text without the newlines at its end. Throws `Refusal`. */
export function readSecret(files: Files, path: string): string {
  const stat = files.stat(path);
  const bytes = stat?.kind === "file" && stat.size <= LARGEST_SECRET && files.readBytes(path);
  const value = bytes && decodeSavedText(bytes).replace(/(?<![\r\n])[\r\n]+$/, "");
  if (value) return value;
  const fault = !stat
    ? "is not on the router"
    : bytes
      ? "is empty"
      : "is not a file of at most 64 KiB";
  throw new Refusal("no-secret", `the secret ${shownPath(path)} ${fault}`);
}

export function redact(text: string, secrets: readonly string[]): string {
  // A message may quote a value as JSON.
  const forms = secrets.flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)]);
  return withoutSecrets(text, forms);
}

/** Adds each UCI value that holds a secret, or is one word of it, to those that diffs mask. */
export function withSecretsHidden(
  ledger: Ledger,
  { packages }: Target,
  secrets: readonly string[],
): Ledger {
  if (secrets.length === 0) return ledger;
  // Rendering splits some values, such as an address from its prefix.
  const parts = new Set(secrets.flatMap((secret) => secret.split(/[\s,/]+/)));
  const hashes = new Set(
    [...packages.values()]
      .flatMap(({ uci }) => uci.sections.flatMap(({ options }) => [...options.values()].flat()))
      .filter((value) => parts.has(value) || secrets.some((secret) => value.includes(secret)))
      .map((value) => md5Hex(value)),
  );
  const former = (ledger.hidden ?? []).filter((hash) => !hashes.has(hash));
  return { ...ledger, hidden: [...former.slice(-MOST_FORMER), ...hashes] };
}
