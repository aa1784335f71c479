/** `npm start`: the real daemon on a sandbox router, narrated. */
import { constants } from "node:os";
import { Lab } from "../lab.ts";
import { FIRST } from "./configurations.ts";
import { Narrator } from "./narrator.ts";
import { stay } from "./stay.ts";
import { CONFIRM_TIMEOUT, Story } from "./story.ts";

const USAGE = `Usage: npm start [-- --stay]

Runs belay on a sandbox router and shows it register, apply a change, undo a lockout,
recover from a power cut and report health.

  --stay   Leave it running afterwards, with a configuration to edit and commands to try`;

async function main(args: readonly string[]): Promise<number> {
  const unknown = args.find((arg) => arg !== "--stay");
  if (unknown === "--help" || unknown === "-h") {
    console.log(USAGE);
    return 0;
  }
  if (unknown !== undefined) {
    console.error(`Unknown argument "${unknown}".\n\n${USAGE}`);
    return 2;
  }

  const lab = await Lab.open({
    serve: FIRST,
    belay: { confirm_timeout: CONFIRM_TIMEOUT },
    monitoring: { interval: 3 },
  });
  const tell = new Narrator(() => lab.router.log());
  const staying = args.includes("--stay");
  let finished = false;
  const perform = async (): Promise<number> => {
    await tellStory(lab, tell);
    finished = true;
    if (staying) await stay(lab, tell);
    tell.say('To edit the configuration and try the commands yourself: "npm start -- --stay"');
    return 0;
  };
  try {
    return await Promise.race([perform(), interruption().then((code) => (finished ? 0 : code))]);
  } catch (error) {
    tell.fail(error instanceof Error ? error.message : String(error));
    return 1;
  } finally {
    await lab.close();
  }
}

async function tellStory(lab: Lab, tell: Narrator): Promise<void> {
  const started = performance.now();
  tell.heading("belay: change a router from afar, and never lose it");
  tell.say(
    `This is the real belay program. Its router is a temporary folder with stand-ins for OpenWrt's
    services, and its controller runs on loopback, so nothing on this machine is changed. Lines
    with │ are belay's own log. Each ✓ is checked in the router's files or the controller's records.`,
  );
  await new Story(lab, tell).play();
  const seconds = Math.round((performance.now() - started) / 1000);
  tell.heading(`All seven steps happened, in ${seconds} seconds.`);
}

/** Gives the exit code for Ctrl-C, a closed terminal or a closed pipe. */
function interruption(): Promise<number> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      process.on(signal, () => resolve(128 + constants.signals[signal]));
    }
    process.stdout.on("error", () => resolve(128 + constants.signals.SIGPIPE));
  });
}

// An interrupted scene may still be waiting for something, so Node would not end by itself.
process.exit(await main(process.argv.slice(2)));
