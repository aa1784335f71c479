import { mkdirSync, writeFileSync } from "node:fs";
import { SETTINGS_PAGE, settingsPage } from "./settings-page.ts";

mkdirSync(new URL(".", SETTINGS_PAGE), { recursive: true });
writeFileSync(SETTINGS_PAGE, settingsPage());
