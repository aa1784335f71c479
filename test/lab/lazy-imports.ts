/**
 * Under vitest the agent's `import()` takes real time, during which virtual time would run on.
 * So vitest.config.ts routes each through `inTurn`, and a virtual clock waits until none is left.
 */

/** Lets every promise chain that is ready run to its next wait. */
export const settle = () => new Promise<void>((resolve) => setImmediate(resolve));

let pending = 0;
let latest: Promise<unknown> = Promise.resolve();

/** As `settle`, and then sleeps through any imports, which need the CPU. Says if there were any. */
export async function settleImports() {
  await settle();
  const imported = pending > 0;
  while (pending > 0) await latest.then(settle);
  return imported;
}

/** Modules arrive in the order asked for, and when all else is waiting, however fast they load. */
function inTurn<Module>(loading: Promise<Module>): Promise<Module> {
  pending++;
  const turn = Promise.allSettled([latest, loading]).then(settle);
  latest = turn;
  return turn.then(() => {
    pending--;
    return loading;
  });
}

Object.assign(globalThis, { inTurn });
