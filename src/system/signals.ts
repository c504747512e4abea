export const END_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Holds back the signals that would end dot. The returned function lets a held signal through. */
export function deferSignals(): () => void {
  let received: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => {
    received = signal;
  };
  for (const signal of END_SIGNALS) process.on(signal, hold);
  return () => {
    for (const signal of END_SIGNALS) process.off(signal, hold);
    if (received) process.kill(process.pid, received);
  };
}

/** Runs `work` while Ctrl-C reaches only the programs that it starts. */
export function ignoringInterrupt<T>(work: () => T): T {
  const ignore = (): void => {};
  process.on("SIGINT", ignore);
  try {
    return work();
  } finally {
    process.off("SIGINT", ignore);
  }
}

/** Aborts at the first Ctrl-C or SIGTERM, which then does not end dot. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  return stop.signal;
}
