// packaging/build/validators.ts writes the JavaScript beside this file from settings/schemas.ts.
import type { Option } from "../settings/options.generated.js";

export const OPTIONS: { readonly timers: Readonly<Record<string, Option>> };
