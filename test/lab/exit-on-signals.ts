/** Makes Ctrl-C and the like run the `exit` handlers, which end the servers and the daemons. */
for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"] as const) {
  // Not `once`, because npm repeats a signal; not `process.exit`, which vitest's workers disable.
  process.on(signal, () => {
    process.emit("exit", 1);
    process.removeAllListeners(signal).kill(process.pid, signal);
  });
}
