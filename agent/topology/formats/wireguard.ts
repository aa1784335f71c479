/** Each matches a whole line, and captures the device and all that is not the secret key. */
const INTERFACE = /^((\S{1,15}))\t\S+(\t\S+\t\d+\t(?:off|0x[\da-f]+|\d+))$/;
const PEER =
  /^((\S{1,15})\t\S+)\t\S+(\t(?:\(none\)|\S+:\d+)\t(?:\(none\)|[\da-f.:/,]+)(?:\t\d+){3}\t(?:off|\d+))$/;

/**
 * `wg show all dump`, without private and preshared keys. One line of another shape spoils the
 * whole dump, since nobody can say which of its columns is secret.
 */
export function wireguard(text: string): string | undefined {
  let current: string | undefined;
  let redacted = "";
  for (const line of text.trim().split("\n")) {
    const isPeer = line.startsWith(`${current}\t`);
    const [, before, device, after] = (isPeer ? PEER : INTERFACE).exec(line) ?? [];
    if (!device) return undefined;
    current = device;
    redacted += `${before}\t(none)${after}\n`;
  }
  return redacted;
}
