import { closed, filled, integer, list, matching, oneOf, type Schema, text } from "./words.ts";

const SOFTWARE = list(matching(/\w[\w.+-]*/, "the name of a software package"));

/** The schema of BelayKey. Unlike NetJSON's objects, these refuse names that they do not know. */
export const BELAY: Schema = closed({
  mode: oneOf("merge", "replace"),
  retain: list(
    matching(/[\w-]+(?:\.(?:\w+|@[\w-]+))?/, 'like "dropbear", "network.lan" or "system.@led"'),
  ),
  secrets: {
    type: "object",
    additionalProperties: matching(/\/.+/, "the full path of a file on the router"),
  },
  root: closed({
    password_hash: matching(
      /[!*]|\$\w+\$[\w./$=,+-]+\$[\w./+]{22,}/,
      'a hash as `openssl passwd -6` prints it, or "!" for no password login',
    ),
    ssh_keys: list(
      matching(
        /\s*(?:.* )?(?:ssh|ecdsa|sk)-\S+ AAAA[\w+/=]+(?: .*)?\s*/,
        "a public key, as the one line of a .pub file is",
      ),
    ),
  }),
  software: closed({ "install remove": SOFTWARE }),
  serial: integer(0),
  devices: filled(list(text(1))),
  at: { type: "string", description: 'a time, like "2027-01-01T03:00:00Z"' },
});
