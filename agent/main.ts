import { main } from "./cli/main.ts";
import { run } from "./host/launch.ts";

await run(main);
