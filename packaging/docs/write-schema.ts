import { writeFileSync } from "node:fs";
import { EDITOR_SCHEMA, SCHEMA_FILE } from "./editor-schema.ts";

writeFileSync(SCHEMA_FILE, JSON.stringify(EDITOR_SCHEMA));
