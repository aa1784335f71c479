import { DOCUMENT_SCHEMA } from "../../agent/netjson/schema/document.ts";
import { list, object, TEXT } from "../../agent/netjson/schema/words.ts";

export const SCHEMA_FILE: URL = new URL("../../docs/document.schema.json", import.meta.url);

/** The rules that belay checks, with hints for what it leaves to rendering. */
export const EDITOR_SCHEMA: object = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $comment: "Written by `npm run docs:schema` from agent/netjson/schema/. Do not edit.",
  title: "A NetJSON DeviceConfiguration for belay",
  allowComments: true,
  allowTrailingCommas: true,
  ...DOCUMENT_SCHEMA,
  additionalProperties: {
    anyOf: [
      { ...list(object({ "config_name config_value": TEXT })), description: "a UCI package" },
      {},
    ],
  },
};
