import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SETTINGS_PAGE, settingsPage } from "../../../packaging/docs/settings-page.ts";

test("docs/settings.md matches the schemas (npm run docs:settings renews it)", () => {
  expect(readFileSync(SETTINGS_PAGE, "utf8")).toBe(settingsPage());
});
