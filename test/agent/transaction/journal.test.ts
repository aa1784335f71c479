import fc from "fast-check";
import { expect, test } from "vitest";
import { formatJournal, type Journal, parseJournal } from "../../../agent/transaction/journal.ts";
import { readPhase } from "../../../agent/transaction/phase.ts";

const JOURNAL: Journal = {
  origin: { source: "controller", uuid: "u", checksum: "c", tries: 2 },
  boot: "b",
  firmware: ["old", "new"],
  services: [
    { kind: "reload", name: "network" },
    { kind: "restart", name: "openvpn" },
  ],
  createdFiles: ["/etc/x/y"],
  createdFolders: ["/etc/x"],
  saved: [{ number: 0, mode: 0o4750, uid: 1, gid: 2, size: 3, path: "/etc/a b" }],
};

test("a journal reads back as it was written, whatever its paths hold but a newline", () => {
  const unit = fc.constantFrom(..."a0 :'\"$\\\t\r/é\u2028", "\udcff");
  const path = fc.string({ unit, minLength: 1 }).map((text) => `/${text}`);
  fc.assert(
    fc.property(path, path, (created, kept) => {
      const saved = [{ ...JOURNAL.saved[0], path: kept }];
      const journal = { ...JOURNAL, createdFiles: [created], createdFolders: [kept], saved };
      expect(parseJournal(formatJournal(journal))).toEqual(journal);
    }),
    { seed: 1 },
  );
});

test("damaged lines cost a journal nothing else", () => {
  const text = formatJournal(JOURNAL).replace("origin {", "\0\0\nfile x\norigin ");
  expect(parseJournal(text)).toEqual({ ...JOURNAL, origin: { source: "local" } });
});

test("a journal in a later format is refused", () => {
  expect(() => parseJournal("format 999\n")).toThrow("only a newer belay");
});

test.each([
  ["record attempt", "idle"],
  ["record.next snapshot.0", "leftovers"],
  ["journal record.next", "unconfirmed"],
  ["journal record.undone", "undone"],
  ["journal record snapshot.0", "leftovers"],
])("the files `%s` mean %s", (names, phase) => {
  expect(readPhase({ list: () => names.split(" ") })).toBe(phase);
});
