import { expect, test } from "vitest";
import { readDrift } from "../../../agent/diff/drift.ts";
import { printDifferences } from "../../../agent/diff/print.ts";
import { readStaged } from "../../../agent/diff/staged.ts";
import { Router } from "../plan/router.ts";

const drift = ({ files, ledger }: Router, unmanaged: string[] = []) =>
  printDifferences(readDrift(files, ledger, unmanaged), false)
    .trim()
    .split(/\n\s*/);

test.each([true, false])("a fresh apply has no drift (merge: %s)", (merge) => {
  const router = new Router({ p: "a:x own=1 v=0; r n=1; r n=1; b:y" });
  router.apply(
    { p: "a:x v=1 l=[1,2]; r n=2", q: "c:z", "/etc/f": { content: "é", mode: 0o600 } },
    { merge },
  );
  expect(drift(router)).toEqual([""]);
});

test("only what the controller set can drift", () => {
  const router = new Router({ p: "a:x own=1; a:mine" });
  router.apply({ p: "a:x v=1; b:y w=1; c:spared u=1" });
  router.apply({ p: "a:x local=1", q: "a:x v=1" }, { owner: "local" });
  router.edit("p", () => "a:x own=2 v=2 local=2; c:spared u=2; d:new");
  router.edit("q", () => "");
  expect(drift(router, ["p.@c"])).toEqual([
    "/etc/config/p",
    "- y=b",
    "- y.w='1'",
    "- x.v='1'",
    "+ x.v='2'",
  ]);
});

test("a section that the controller replaced away drifts when it is back", () => {
  const router = new Router({ p: "r n=1" });
  router.apply({ p: "a:x" }, { merge: false });
  router.edit("p", (short) => `${short}; r n=1`);
  expect(drift(router)).toEqual(["/etc/config/p", "+ @r[0]=r", "+ @r[0].n='1'"]);
});

test("files drift by content, mode and absence, and a package by damage", () => {
  const router = new Router();
  const sent = { content: "sent", mode: 0o600 };
  router.apply({ p: "a:x", q: "a:x", "/etc/a": sent, "/etc/b": sent });
  router.files.put("/etc/config/p", "nonsense\n");
  router.files.remove("/etc/config/q");
  router.files.put("/etc/a", { content: "edited", mode: 0o644 });
  router.files.remove("/etc/b");
  expect(drift(router)).toEqual([
    ...["/etc/config/p", "~ changed, and is not valid UCI: line 1: invalid command"],
    ...["/etc/config/q", "- file removed", "- x=a"],
    ...["/etc/a", "~ content changed", "~ mode 0600 -> 0644"],
    ...["/etc/b", "- file removed"],
  ]);
});

test("staged changes show what a commit would do, with secrets masked", () => {
  const { files } = new Router({ p: "a:x v=1 key=old" });
  files.put("/tmp/.uci/p", "p.x.v='1'\np.x.key='new'\n|p.x.l='i'\np.gone.v='1'\n");
  const place = { path: "/etc/config/p", kind: "option", section: "x" };
  expect(readStaged(files)).toEqual([
    { ...place, option: "key", before: "***", after: "***" },
    { ...place, option: "l", before: null, after: ["i"] },
  ]);
});
