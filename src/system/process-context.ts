export type Environment = Readonly<Record<string, string | undefined>>;

/**
 * All that one run of dot takes from its process. A test passes its own, to run dot without
 * starting a process.
 */
export interface ProcessContext {
  /** The arguments after `dot`. */
  readonly argv: readonly string[];
  readonly env: Environment;
  readonly umask: number;
  /** File descriptors. The programs that dot starts inherit them. */
  readonly stdio: Readonly<Record<"stdin" | "stdout" | "stderr", number>>;
  /** Throws if the directory has been deleted, which only matters to a relative path. */
  cwd(): string;
  openStdin(): AsyncIterable<Buffer>;
}

let current: ProcessContext | undefined;

export function realProcess(): ProcessContext {
  return {
    argv: process.argv.slice(2),
    env: process.env,
    umask: process.umask(),
    stdio: { stdin: 0, stdout: 1, stderr: 2 },
    cwd: () => process.cwd(),
    openStdin: () => process.stdin,
  };
}

/**
 * Runs `work` with the functions of `system/` bound to this context. That binding lets every other
 * layer pass `~/…` paths around without also passing home. Two runs must not overlap.
 */
export async function runInContext<T>(context: ProcessContext, work: () => Promise<T>): Promise<T> {
  const outer = current;
  current = context;
  try {
    return await work();
  } finally {
    current = outer;
  }
}

/** Outside `runInContext`, as when another oclif program loads a command, this is the real process. */
export function processContext(): ProcessContext {
  current ??= realProcess();
  return current;
}

export function env(): Environment {
  return processContext().env;
}

/** A value that is created at its first use in a run, and is not carried over to the next run. */
export function perRun<T>(create: () => T): () => T {
  let cached: { readonly context: ProcessContext; readonly value: T } | undefined;
  return () => {
    const context = processContext();
    if (cached?.context !== context) cached = { context, value: create() };
    return cached.value;
  };
}
