import type { FlagSpec } from "../cli/command.ts";

/** The flags of every command that takes a FILE. */
export const INPUT_FLAGS: readonly FlagSpec[] = [
  { name: "template", value: "F", help: "merge FILE over the NetJSON document F; repeatable" },
  { name: "var", value: "K=V", help: "put V in place of {{ K }}; repeatable" },
  { name: "no-dsa", help: "write the network syntax of OpenWrt 19.07 and older" },
];
