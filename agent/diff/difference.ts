import type { UciValue } from "../../ubus-bindings/uci/model.ts";

/**
 * One thing that differs, as plain JSON with its secrets already masked. `before` is null for
 * what was added, and `after` for what was removed.
 *
 * | kind       | `before` and `after` hold                                 |
 * |------------|-----------------------------------------------------------|
 * | `file`     | the mask, in place of the content                         |
 * | `mode`     | four octal digits                                         |
 * | `owner`    | `uid:gid`                                                 |
 * | `damage`   | where libuci stops reading, or null for the readable side |
 * | `section`  | its type                                                  |
 * | `name`     | the section's name, or `@type[n]` while it has none       |
 * | `position` | its place in the package from 0, as `uci reorder` counts  |
 * | `option`   | its value                                                 |
 */
export interface Difference {
  readonly path: string;
  readonly kind: "file" | "mode" | "owner" | "damage" | "section" | "name" | "position" | "option";
  /** As `uci` addresses it: after the change, unless the change removes it. */
  readonly section?: string;
  readonly option?: string;
  readonly before: UciValue | null;
  readonly after: UciValue | null;
}
