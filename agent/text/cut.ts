/** At most this many characters, as a database counts them, with the end marked when cut. */
export function cut(text: string, characters: number, mark = "…"): string {
  if (text.length <= characters) return text;
  const kept = [...text.slice(0, 2 * characters + 2)];
  if (kept.length <= characters) return text;
  return kept.slice(0, characters - mark.length).join("") + mark;
}

/** Text from a server or a file, made safe to print: no control character reaches a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Surrogate}\s]+/gu, " ").trim();
}

export function withoutSecrets(text: string, secrets: readonly (string | undefined)[]): string {
  return secrets.reduce<string>(
    // Masking a very short secret would only garble the text and give the secret away.
    (masked, secret) => (secret && secret.length >= 4 ? masked.replaceAll(secret, "***") : masked),
    text,
  );
}
