/** A bundle for tests of the host: it runs the function in its second argument, and prints JSON. */
import { run } from "../../../agent/host/launch.ts";

await run(async (launch) => {
  const [root, source, input] = launch.args;
  const world = launch.open(root || undefined);
  const tools = {
    ...world,
    launch,
    TextDecoder,
    TextEncoder,
    sleep: (milliseconds) => new Promise((resolve) => world.clock.after(milliseconds, resolve)),
    codeOf(act) {
      try {
        act();
        return "no error";
      } catch (error) {
        return error.code ?? error.name;
      }
    },
  };
  const result = await new Function(`return ${source}`)()(tools, JSON.parse(input ?? "null"));
  launch.terminal.out(JSON.stringify(result) ?? "");
  return 0;
});
